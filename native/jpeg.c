#include "jpeg.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

// Debian builds libjpeg-turbo with the version 6 interface, and Ubuntu with version 8.
#if JPEG_LIB_VERSION >= 70
#define BLOCK_SIDE(component) ((component)->DCT_v_scaled_size)
#else
#define BLOCK_SIDE(component) ((component)->DCT_scaled_size)
#endif

// Real progressive files have about ten scans. Thousands of tiny ones would each cost a pass over the picture.
enum { MOST_SCANS = 100, MOST_ROWS_AT_ONCE = MAX_SAMP_FACTOR * 2 * DCTSIZE };

struct escape {
    struct jpeg_error_mgr errors;
    jmp_buf target;
};

static void give_up(j_common_ptr codec)
{
    longjmp(((struct escape *)codec->err)->target, 1);
}

// libjpeg paints grey where data is missing, and only warns. A detector would see that as motion, so it is fatal here.
// Stray bytes and a missing end marker lose nothing, and webcams send both.
static void judge_warning(j_common_ptr codec, int level)
{
    if (level >= 0 || !codec->is_decompressor)
        return;
    switch (codec->err->msg_code) {
    case JWRN_EXTRANEOUS_DATA:
    case JWRN_JFIF_MAJOR:
    case JWRN_ADOBE_XFORM:
    case JWRN_NOT_SEQUENTIAL:
        return;
    case JWRN_JPEG_EOF:
        if (!((j_decompress_ptr)codec)->progressive_mode)
            return;
        break;
    }
    give_up(codec);
}

static void limit_scans(j_common_ptr codec)
{
    if (((j_decompress_ptr)codec)->input_scan_number > MOST_SCANS)
        ERREXIT(codec, JERR_BAD_SCAN_SCRIPT);
}

static struct jpeg_error_mgr *catch_errors(struct escape *escape)
{
    jpeg_std_error(&escape->errors);
    escape->errors.error_exit = give_up;
    escape->errors.emit_message = judge_warning;
    return &escape->errors;
}

// Some drivers hand over their whole buffer, and zeros after a cut frame would decode without complaint.
static void set_source(j_decompress_ptr codec, const uint8_t *data, size_t length)
{
    size_t start = 0, end = length;
    while (start + 3 <= end && memcmp(data + start, "\xFF\xD8\xFF", 3) != 0)
        start++;
    while (end > start + 3 && memcmp(data + end - 3, "\0\0\0", 3) == 0)
        end--;
    jpeg_mem_src(codec, data + start, end - start);
}

// YCbCr planes are taken as they are stored, which saves upsampling and colour conversion. Odd samplings go through RGB.
static enum qmod_jpeg_layout choose_layout(j_decompress_ptr codec)
{
    if (codec->num_components == 1)
        return QMOD_JPEG_GREY;
    const jpeg_component_info *luma = codec->comp_info, *blue = luma + 1, *red = luma + 2;
    if (codec->jpeg_color_space != JCS_YCbCr || blue->h_samp_factor != red->h_samp_factor
        || blue->v_samp_factor != red->v_samp_factor)
        return QMOD_JPEG_RGB;

    int luma_across = luma->h_samp_factor * BLOCK_SIDE(luma), chroma_across = blue->h_samp_factor * BLOCK_SIDE(blue);
    int luma_down = luma->v_samp_factor * BLOCK_SIDE(luma), chroma_down = blue->v_samp_factor * BLOCK_SIDE(blue);
    if (luma_across == chroma_across && luma_down == chroma_down)
        return QMOD_JPEG_YUV444;
    if (luma_across == 2 * chroma_across && luma_down == chroma_down)
        return QMOD_JPEG_YUV422;
    return luma_across == 2 * chroma_across && luma_down == 2 * chroma_down ? QMOD_JPEG_YUV420 : QMOD_JPEG_RGB;
}

static void describe(j_decompress_ptr codec, struct qmod_jpeg_picture *picture)
{
    picture->layout = choose_layout(codec);
    picture->width = (int32_t)codec->output_width;
    picture->height = (int32_t)codec->output_height;
    codec->raw_data_out = picture->layout != QMOD_JPEG_GREY && picture->layout != QMOD_JPEG_RGB;
    for (int plane = 0; plane < 3; plane++) {
        int rows = 0;
        if (codec->raw_data_out) {
            // Raw output comes in whole blocks, also past the picture's edge.
            const jpeg_component_info *component = &codec->comp_info[plane];
            picture->strides[plane] = (int32_t)component->width_in_blocks * BLOCK_SIDE(component);
            rows = (int)codec->total_iMCU_rows * component->v_samp_factor * BLOCK_SIDE(component);
        } else if (plane == 0) {
            picture->strides[plane] = picture->width * codec->out_color_components;
            rows = picture->height;
        }
        picture->offsets[plane + 1] = picture->offsets[plane] + rows * picture->strides[plane];
    }
}

static void read_planes(j_decompress_ptr codec, const struct qmod_jpeg_picture *picture, uint8_t *pixels)
{
    JSAMPROW rows[3][MOST_ROWS_AT_ONCE];
    JSAMPARRAY planes[3] = {rows[0], rows[1], rows[2]};
    for (int band = 0; band < (int)codec->total_iMCU_rows; band++) {
        for (int plane = 0; plane < 3; plane++) {
            int count = codec->comp_info[plane].v_samp_factor * BLOCK_SIDE(&codec->comp_info[plane]);
            for (int row = 0; row < count; row++)
                rows[plane][row] = pixels + picture->offsets[plane] + (band * count + row) * picture->strides[plane];
        }
        jpeg_read_raw_data(codec, planes, MOST_ROWS_AT_ONCE);
    }
}

static void read_rows(j_decompress_ptr codec, const struct qmod_jpeg_picture *picture, uint8_t *pixels)
{
    for (int y = 0; y < picture->height; y++) {
        JSAMPROW row = pixels + y * picture->strides[0];
        jpeg_read_scanlines(codec, &row, 1);
    }
}

static enum qmod_jpeg_result decode(j_decompress_ptr codec, int32_t minimum_width, int32_t maximum_pixels,
                                    struct qmod_jpeg_picture *picture, uint8_t *pixels, size_t room)
{
    // libjpeg-turbo supplies the standard Huffman tables itself when a frame has none.
    jpeg_read_header(codec, TRUE);
    picture->width = (int32_t)codec->image_width;
    picture->height = (int32_t)codec->image_height;
    if ((int64_t)picture->width * picture->height > maximum_pixels)
        return QMOD_JPEG_TOO_LARGE;

    codec->out_color_space = codec->num_components == 1 ? JCS_GRAYSCALE : JCS_RGB;
    codec->scale_num = 1;
    codec->scale_denom = 8;
    while (codec->scale_denom > 1 && picture->width / (int32_t)codec->scale_denom < minimum_width)
        codec->scale_denom /= 2;
    jpeg_calc_output_dimensions(codec);
    describe(codec, picture);
    if ((size_t)picture->offsets[3] > room)
        return QMOD_JPEG_NEEDS_ROOM;

    jpeg_start_decompress(codec);
    (codec->raw_data_out ? read_planes : read_rows)(codec, picture, pixels);
    return QMOD_JPEG_DONE;
}

// Every frame gets a new decoder, so that a damaged frame's tables cannot outlive it.
int32_t qmod_jpeg_decode(const uint8_t *data, size_t length, int32_t minimum_width, int32_t maximum_pixels,
                         struct qmod_jpeg_picture *picture, uint8_t *pixels, size_t room)
{
    struct escape escape;
    struct jpeg_progress_mgr progress = {.progress_monitor = limit_scans};
    struct jpeg_decompress_struct codec = {.err = catch_errors(&escape)};
    memset(picture, 0, sizeof *picture);
    if (setjmp(escape.target)) {
        _Static_assert(sizeof picture->problem >= JMSG_LENGTH_MAX, "libjpeg's message must fit");
        escape.errors.format_message((j_common_ptr)&codec, picture->problem);
        jpeg_destroy_decompress(&codec);
        return QMOD_JPEG_BROKEN;
    }

    jpeg_create_decompress(&codec);
    codec.progress = &progress;
    set_source(&codec, data, length);
    enum qmod_jpeg_result result = decode(&codec, minimum_width, maximum_pixels, picture, pixels, room);
    jpeg_destroy_decompress(&codec);
    return result;
}

size_t qmod_jpeg_encode(qmod_jpeg_row *read_row, void *source, int32_t width, int32_t height, int32_t channels,
                        int32_t quality, uint8_t **data)
{
    struct escape escape;
    struct jpeg_compress_struct codec = {.err = catch_errors(&escape)};
    unsigned long length = 0;
    *data = NULL;
    if (setjmp(escape.target)) {
        // The destination knows which buffer is the current one, and hands it over when it is closed.
        if (codec.dest != NULL && codec.dest->next_output_byte != NULL)
            codec.dest->term_destination(&codec);
        jpeg_destroy_compress(&codec);
        return 0;
    }

    jpeg_create_compress(&codec);
    jpeg_mem_dest(&codec, data, &length);
    codec.image_width = (JDIMENSION)width;
    codec.image_height = (JDIMENSION)height;
    codec.input_components = channels;
    codec.in_color_space = channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(&codec);
    jpeg_set_quality(&codec, quality, TRUE);
    jpeg_start_compress(&codec, TRUE);
    while (codec.next_scanline < codec.image_height) {
        JSAMPROW row = read_row(source, (int32_t)codec.next_scanline);
        jpeg_write_scanlines(&codec, &row, 1);
    }
    jpeg_finish_compress(&codec);
    jpeg_destroy_compress(&codec);
    return length;
}
