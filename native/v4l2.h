// V4L2 with the kernel's own structures on one side and plain ones on the other. Choices are made by the caller.
// Functions return a negative errno on failure. src/Qmod.Capture/V4l2/V4l2Shim.cs mirrors this file.
#ifndef QMOD_V4L2_H
#define QMOD_V4L2_H

#include <stdint.h>

enum { QMOD_V4L2_MOST_BUFFERS = 32 };

struct qmod_v4l2_identity {
    char driver[16], card[32];
    int32_t streams_video;   // Single-planar capture by mapped buffers.
    int32_t is_converter;    // A codec or scaler: it needs frames fed to it.
    int32_t is_pipeline_end; // It gives nothing until its media graph has been set up.
};

// A discrete size is a range from itself to itself.
struct qmod_v4l2_sizes {
    uint32_t least_width, most_width, width_step, least_height, most_height, height_step;
};

struct qmod_v4l2_rates {
    double least, most;
};

struct qmod_v4l2_format {
    uint32_t fourcc, width, height, stride;
    int32_t is_full_range;
    double rate; // Zero if unknown.
};

enum { QMOD_V4L2_NAME_BYTES = 32 };

// Other covers all that is not one whole number which can be set.
enum qmod_v4l2_control_kind { QMOD_V4L2_OTHER, QMOD_V4L2_NUMBER, QMOD_V4L2_SWITCH, QMOD_V4L2_MENU };

struct qmod_v4l2_control {
    uint32_t id;
    int32_t kind, least, most, step;
    char name[QMOD_V4L2_NAME_BYTES];
};

struct qmod_v4l2_frame {
    const uint8_t *data;
    int64_t microseconds;
    uint32_t length, index, sequence;
    int32_t is_damaged;
};

struct qmod_v4l2_stream;

int32_t qmod_is_character_device(const char *path);

// Returns a descriptor, which the caller closes.
int32_t qmod_v4l2_open(const char *path, struct qmod_v4l2_identity *identity);

int32_t qmod_v4l2_list_format(int32_t device, uint32_t index, uint32_t *fourcc);
int32_t qmod_v4l2_list_sizes(int32_t device, uint32_t fourcc, uint32_t index, struct qmod_v4l2_sizes *sizes);
int32_t qmod_v4l2_list_rates(int32_t device, uint32_t fourcc, uint32_t width, uint32_t height, uint32_t index,
                             struct qmod_v4l2_rates *rates);

// Asks for a format and a rate, and overwrites them with what the driver grants.
int32_t qmod_v4l2_set_format(int32_t device, struct qmod_v4l2_format *format);

// Gives the control with this id, or with V4L2_CTRL_FLAG_NEXT_CTRL the next higher one.
int32_t qmod_v4l2_query_control(int32_t device, uint32_t id, struct qmod_v4l2_control *found);
int32_t qmod_v4l2_name_choice(int32_t device, uint32_t id, uint32_t value, char *name);
int32_t qmod_v4l2_get_control(int32_t device, uint32_t id, int32_t *value);
int32_t qmod_v4l2_set_control(int32_t device, uint32_t id, int32_t value);

int32_t qmod_v4l2_start(int32_t device, uint32_t buffers, struct qmod_v4l2_stream **stream);

// Waits for a frame, which is the caller's until it is given back. Returns -EAGAIN if none came in time.
int32_t qmod_v4l2_take(struct qmod_v4l2_stream *stream, int32_t milliseconds, struct qmod_v4l2_frame *frame);
int32_t qmod_v4l2_give_back(struct qmod_v4l2_stream *stream, uint32_t index);

void qmod_v4l2_stop(struct qmod_v4l2_stream *stream);

#endif
