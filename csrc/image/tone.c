#include "image/tone.h"

#include <math.h>

static bool is_neutral(double factor)
{
    return factor == 0 || factor == 1;
}

static uint8_t adjusted(int grey, epd_tone tone)
{
    double value = (double)grey / EPD_WHITE;
    if (!is_neutral(tone.gamma))
        value = pow(value, 1 / tone.gamma);
    if (!is_neutral(tone.contrast))
        value = fmin(fmax((value - 0.5) * tone.contrast + 0.5, 0), 1);
    long result = lround(value * EPD_WHITE);
    return (uint8_t)(tone.invert ? EPD_WHITE - result : result);
}

void epd_image_adjust(epd_image *image, epd_tone tone)
{
    if (is_neutral(tone.gamma) && is_neutral(tone.contrast) && !tone.invert)
        return;
    uint8_t curve[EPD_WHITE + 1];
    for (int grey = 0; grey <= EPD_WHITE; grey++)
        curve[grey] = adjusted(grey, tone);
    uint8_t *end = image->pixels + epd_image_area(image);
    for (uint8_t *pixel = image->pixels; pixel < end; pixel++)
        *pixel = curve[*pixel];
}
