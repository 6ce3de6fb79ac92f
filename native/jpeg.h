// JPEG through libjpeg-turbo. It lives in C because libjpeg reports errors by longjmp, which must not cross managed frames.
// src/Qmod.Imaging/JpegShim.cs mirrors this file.
#ifndef QMOD_JPEG_H
#define QMOD_JPEG_H

#include <stddef.h>
#include <stdint.h>

enum qmod_jpeg_result { QMOD_JPEG_DONE, QMOD_JPEG_NEEDS_ROOM, QMOD_JPEG_BROKEN, QMOD_JPEG_TOO_LARGE };

enum qmod_jpeg_layout { QMOD_JPEG_GREY, QMOD_JPEG_YUV420, QMOD_JPEG_YUV422, QMOD_JPEG_YUV444, QMOD_JPEG_RGB };

struct qmod_jpeg_picture {
    int32_t layout, width, height;
    int32_t strides[3];
    int32_t offsets[4]; // Where each plane starts. The last is the room that all of them need.
    char problem[200];
};

// Decodes at the smallest of 1/8, 1/4, 1/2 and full size that is at least minimum_width wide.
// With too little room it only fills in the picture's description.
int32_t qmod_jpeg_decode(const uint8_t *data, size_t length, int32_t minimum_width, int32_t maximum_pixels,
                         struct qmod_jpeg_picture *picture, uint8_t *pixels, size_t room);

// Gives a row of pixels, which need last only until the next call.
typedef uint8_t *qmod_jpeg_row(void *source, int32_t y);

// Encodes rows of 1 (grey) or 3 (RGB) channels. Returns the length of *data, which the caller must free, or 0.
size_t qmod_jpeg_encode(qmod_jpeg_row *read_row, void *source, int32_t width, int32_t height, int32_t channels,
                        int32_t quality, uint8_t **data);

#endif
