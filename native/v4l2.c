#include "v4l2.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <linux/videodev2.h>

// Headers before Linux 5.8 lack it, and the binary may run on a newer kernel than it was built for.
#ifndef V4L2_CAP_IO_MC
#define V4L2_CAP_IO_MC 0x20000000
#endif

#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE

struct qmod_v4l2_stream {
    int device;
    uint32_t count;
    struct {
        void *data;
        uint32_t length;
    } buffers[QMOD_V4L2_MOST_BUFFERS];
};

static int control(int device, unsigned long request, void *argument)
{
    while (ioctl(device, request, argument) < 0) {
        if (errno != EINTR)
            return -errno;
    }
    return 0;
}

static double rate_of(struct v4l2_fract interval)
{
    return interval.numerator == 0 ? 0 : (double)interval.denominator / interval.numerator;
}

int32_t qmod_is_character_device(const char *path)
{
    struct stat status;
    return stat(path, &status) < 0 ? -errno : S_ISCHR(status.st_mode);
}

int32_t qmod_v4l2_open(const char *path, struct qmod_v4l2_identity *identity)
{
    int device = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (device < 0)
        return -errno;
    struct v4l2_capability capability = {0};
    int result = control(device, VIDIOC_QUERYCAP, &capability);
    if (result < 0) {
        close(device);
        return result;
    }

    // The first field covers every node of the device, such as a webcam's metadata node.
    uint32_t can = capability.capabilities & V4L2_CAP_DEVICE_CAPS ? capability.device_caps : capability.capabilities;
    memcpy(identity->driver, capability.driver, sizeof identity->driver);
    memcpy(identity->card, capability.card, sizeof identity->card);
    identity->streams_video = (can & V4L2_CAP_VIDEO_CAPTURE) && (can & V4L2_CAP_STREAMING);
    identity->is_converter = (can & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)) != 0;
    identity->is_pipeline_end = (can & V4L2_CAP_IO_MC) != 0;
    return device;
}

int32_t qmod_v4l2_list_format(int32_t device, uint32_t index, uint32_t *fourcc)
{
    struct v4l2_fmtdesc entry = {.index = index, .type = CAPTURE};
    int result = control(device, VIDIOC_ENUM_FMT, &entry);
    *fourcc = entry.pixelformat;
    return result;
}

int32_t qmod_v4l2_list_sizes(int32_t device, uint32_t fourcc, uint32_t index, struct qmod_v4l2_sizes *sizes)
{
    struct v4l2_frmsizeenum entry = {.index = index, .pixel_format = fourcc};
    int result = control(device, VIDIOC_ENUM_FRAMESIZES, &entry);
    struct v4l2_frmsize_discrete one = entry.discrete;
    struct v4l2_frmsize_stepwise range = entry.stepwise;
    *sizes = entry.type == V4L2_FRMSIZE_TYPE_DISCRETE
        ? (struct qmod_v4l2_sizes){one.width, one.width, 1, one.height, one.height, 1}
        : (struct qmod_v4l2_sizes){
            range.min_width, range.max_width, range.step_width, range.min_height, range.max_height, range.step_height};
    return result;
}

int32_t qmod_v4l2_list_rates(int32_t device, uint32_t fourcc, uint32_t width, uint32_t height, uint32_t index,
                             struct qmod_v4l2_rates *rates)
{
    struct v4l2_frmivalenum entry = {.index = index, .pixel_format = fourcc, .width = width, .height = height};
    int result = control(device, VIDIOC_ENUM_FRAMEINTERVALS, &entry);
    *rates = entry.type == V4L2_FRMIVAL_TYPE_DISCRETE
        ? (struct qmod_v4l2_rates){rate_of(entry.discrete), rate_of(entry.discrete)}
        : (struct qmod_v4l2_rates){rate_of(entry.stepwise.max), rate_of(entry.stepwise.min)};
    return result;
}

static enum qmod_v4l2_control_kind kind_of(const struct v4l2_queryctrl *entry)
{
    if (entry->flags & (V4L2_CTRL_FLAG_DISABLED | V4L2_CTRL_FLAG_READ_ONLY))
        return QMOD_V4L2_OTHER;
    switch (entry->type) {
    case V4L2_CTRL_TYPE_INTEGER:
    case V4L2_CTRL_TYPE_INTEGER_MENU:
        return QMOD_V4L2_NUMBER;
    case V4L2_CTRL_TYPE_BOOLEAN:
        return QMOD_V4L2_SWITCH;
    case V4L2_CTRL_TYPE_MENU:
        return QMOD_V4L2_MENU;
    default:
        return QMOD_V4L2_OTHER;
    }
}

int32_t qmod_v4l2_query_control(int32_t device, uint32_t id, struct qmod_v4l2_control *found)
{
    struct v4l2_queryctrl entry = {.id = id};
    int result = control(device, VIDIOC_QUERYCTRL, &entry);
    *found = (struct qmod_v4l2_control){entry.id, kind_of(&entry), entry.minimum, entry.maximum, entry.step, {0}};
    memcpy(found->name, entry.name, sizeof found->name);
    return result;
}

int32_t qmod_v4l2_name_choice(int32_t device, uint32_t id, uint32_t value, char *name)
{
    struct v4l2_querymenu entry = {.id = id, .index = value};
    int result = control(device, VIDIOC_QUERYMENU, &entry);
    memcpy(name, entry.name, QMOD_V4L2_NAME_BYTES);
    return result;
}

int32_t qmod_v4l2_get_control(int32_t device, uint32_t id, int32_t *value)
{
    struct v4l2_control entry = {.id = id};
    int result = control(device, VIDIOC_G_CTRL, &entry);
    *value = entry.value;
    return result;
}

int32_t qmod_v4l2_set_control(int32_t device, uint32_t id, int32_t value)
{
    struct v4l2_control entry = {.id = id, .value = value};
    return control(device, VIDIOC_S_CTRL, &entry);
}

// Many drivers have a fixed rate, so a refusal is no failure.
static double set_rate(int device, double rate)
{
    struct v4l2_streamparm parameters = {.type = CAPTURE};
    if (control(device, VIDIOC_G_PARM, &parameters) < 0)
        return 0;
    struct v4l2_streamparm wanted = parameters;
    wanted.parm.capture.timeperframe = (struct v4l2_fract){1000, (uint32_t)(rate * 1000 + 0.5)};
    if (rate > 0 && (parameters.parm.capture.capability & V4L2_CAP_TIMEPERFRAME) && control(device, VIDIOC_S_PARM, &wanted) == 0)
        parameters = wanted;
    return rate_of(parameters.parm.capture.timeperframe);
}

int32_t qmod_v4l2_set_format(int32_t device, struct qmod_v4l2_format *format)
{
    struct v4l2_format request = {.type = CAPTURE};
    struct v4l2_pix_format *picture = &request.fmt.pix;
    *picture = (struct v4l2_pix_format){.width = format->width, .height = format->height, .pixelformat = format->fourcc};
    int result = control(device, VIDIOC_S_FMT, &request);
    if (result < 0)
        return result;
    int is_full_range = picture->quantization == V4L2_QUANTIZATION_FULL_RANGE
        || (picture->quantization == V4L2_QUANTIZATION_DEFAULT && picture->colorspace == V4L2_COLORSPACE_JPEG);
    format->fourcc = picture->pixelformat;
    format->width = picture->width;
    format->height = picture->height;
    format->stride = picture->bytesperline;
    format->is_full_range = is_full_range;
    format->rate = set_rate(device, format->rate);
    return 0;
}

static int map_and_queue(struct qmod_v4l2_stream *stream)
{
    struct v4l2_buffer buffer = {.index = stream->count, .type = CAPTURE, .memory = V4L2_MEMORY_MMAP};
    int result = control(stream->device, VIDIOC_QUERYBUF, &buffer);
    if (result < 0)
        return result;
    void *data = mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, stream->device, buffer.m.offset);
    if (data == MAP_FAILED)
        return -errno;
    stream->buffers[stream->count].data = data;
    stream->buffers[stream->count].length = buffer.length;
    return qmod_v4l2_give_back(stream, stream->count++);
}

int32_t qmod_v4l2_start(int32_t device, uint32_t buffers, struct qmod_v4l2_stream **started)
{
    struct v4l2_requestbuffers request = {.count = buffers, .type = CAPTURE, .memory = V4L2_MEMORY_MMAP};
    int type = CAPTURE, result = control(device, VIDIOC_REQBUFS, &request);
    if (result < 0)
        return result;
    struct qmod_v4l2_stream *stream = request.count == 0 ? NULL : calloc(1, sizeof *stream);
    if (stream == NULL)
        return -ENOMEM;

    stream->device = device;
    while (result == 0 && stream->count < request.count && stream->count < QMOD_V4L2_MOST_BUFFERS)
        result = map_and_queue(stream);
    if (result == 0)
        result = control(device, VIDIOC_STREAMON, &type);
    if (result == 0)
        *started = stream;
    else
        qmod_v4l2_stop(stream);
    return result;
}

int32_t qmod_v4l2_take(struct qmod_v4l2_stream *stream, int32_t milliseconds, struct qmod_v4l2_frame *frame)
{
    struct pollfd wait = {.fd = stream->device, .events = POLLIN};
    if (poll(&wait, 1, milliseconds) <= 0)
        return -EAGAIN;
    struct v4l2_buffer buffer = {.type = CAPTURE, .memory = V4L2_MEMORY_MMAP};
    int result = control(stream->device, VIDIOC_DQBUF, &buffer);
    // A device that only reports errors would make the caller spin.
    if (result == -EAGAIN && !(wait.revents & POLLIN))
        return -EIO;
    if (result < 0)
        return result;
    if (buffer.index >= stream->count)
        return -EIO;

    uint32_t room = stream->buffers[buffer.index].length;
    *frame = (struct qmod_v4l2_frame){
        .data = stream->buffers[buffer.index].data,
        .microseconds = (int64_t)buffer.timestamp.tv_sec * 1000000 + buffer.timestamp.tv_usec,
        .length = buffer.bytesused < room ? buffer.bytesused : room,
        .index = buffer.index,
        .sequence = buffer.sequence,
        .is_damaged = (buffer.flags & V4L2_BUF_FLAG_ERROR) != 0,
    };
    return 0;
}

int32_t qmod_v4l2_give_back(struct qmod_v4l2_stream *stream, uint32_t index)
{
    struct v4l2_buffer buffer = {.index = index, .type = CAPTURE, .memory = V4L2_MEMORY_MMAP};
    return control(stream->device, VIDIOC_QBUF, &buffer);
}

void qmod_v4l2_stop(struct qmod_v4l2_stream *stream)
{
    // This fails on an unplugged camera, whose buffers must be unmapped all the same.
    int type = CAPTURE;
    control(stream->device, VIDIOC_STREAMOFF, &type);
    for (uint32_t index = 0; index < stream->count; index++)
        munmap(stream->buffers[index].data, stream->buffers[index].length);
    free(stream);
}
