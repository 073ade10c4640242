#include "image/image.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool epd_image_check_size(int64_t width, int64_t height, epd_error *err)
{
    if (width < 1 || height < 1)
        return epd_fail(err, EPD_E_ARGUMENT, "a picture of %" PRId64 "x%" PRId64 " has no pixels",
                        width, height);
    if (width > EPD_IMAGE_MAX_SIDE || height > EPD_IMAGE_MAX_SIDE ||
        width * height > EPD_IMAGE_MAX_PIXELS)
        return epd_fail(err, EPD_E_LIMIT,
                        "a picture of %" PRId64 "x%" PRId64 " is past the limit of %d pixels a "
                        "side and %d megapixels; make it smaller first",
                        width, height, EPD_IMAGE_MAX_SIDE, EPD_IMAGE_MAX_PIXELS / 1000000);
    return true;
}

bool epd_image_allocate(epd_image *out, int width, int height, epd_error *err)
{
    *out = (epd_image){0};
    if (!epd_image_check_size(width, height, err))
        return false;
    uint8_t *pixels = malloc((size_t)width * (size_t)height);
    if (!pixels)
        return epd_fail(err, EPD_E_MEMORY, "out of memory for a picture of %dx%d", width, height);
    *out = (epd_image){width, height, pixels};
    return true;
}

bool epd_image_create(epd_image *out, int width, int height, uint8_t grey, epd_error *err)
{
    if (!epd_image_allocate(out, width, height, err))
        return false;
    memset(out->pixels, grey, epd_image_area(out));
    return true;
}

bool epd_image_copy(epd_image *out, const epd_image *source, epd_error *err)
{
    if (!epd_image_allocate(out, source->width, source->height, err))
        return false;
    memcpy(out->pixels, source->pixels, epd_image_area(out));
    return true;
}

void epd_image_free(epd_image *image)
{
    free(image->pixels);
    *image = (epd_image){0};
}

void epd_image_replace(epd_image *image, epd_image *successor)
{
    free(image->pixels);
    *image = *successor;
    *successor = (epd_image){0};
}

bool epd_image_equal(const epd_image *a, const epd_image *b)
{
    return a->pixels && b->pixels && a->width == b->width && a->height == b->height &&
           memcmp(a->pixels, b->pixels, epd_image_area(a)) == 0;
}
