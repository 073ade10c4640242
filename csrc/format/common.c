#include "format/common.h"

void epd_row_to_grey(const uint8_t *samples, int channels, int width, uint8_t *greys)
{
    if (channels == 1) {
        memcpy(greys, samples, (size_t)width);
        return;
    }
    for (int x = 0; x < width; x++, samples += channels) {
        uint8_t grey = channels >= 3 ? epd_luma(samples[0], samples[1], samples[2]) : samples[0];
        greys[x] = channels == 3 ? grey : epd_on_white(grey, samples[channels - 1]);
    }
}

bool epd_check_stated_size(const char *format, int64_t width, int64_t height, epd_error *err)
{
    if (width < 1 || height < 1)
        return epd_fail_damaged(err, format, "it has no pixels");
    return epd_image_check_size(width, height, err);
}
