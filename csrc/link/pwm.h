/* A square wave from a PWM channel of sysfs. */
#ifndef EPD_LINK_PWM_H
#define EPD_LINK_PWM_H

#include "link/link.h"

/* The middle of the 100 to 300 kHz that a COG asks for. */
#define EPD_PWM_PERIOD EPD_US(5)

typedef struct {
    char chip[48]; /* the folder; empty for a pin that is no PWM channel */
    int chip_number, channel;
} epd_pwm;

/* Whether the name has the form "pwmchip0:0". */
bool epd_pwm_parse(epd_pwm *pwm, const char *name);
bool epd_pwm_check(const epd_pwm *pwm, epd_error *err);

bool epd_pwm_start(const epd_pwm *pwm, epd_error *err);
bool epd_pwm_stop(const epd_pwm *pwm, epd_error *err); /* leaves the pin low */

#endif
