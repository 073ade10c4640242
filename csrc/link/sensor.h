/* Thermometers: "lm75", "lm75:BUS:ADDRESS", or the path of a hwmon file in millidegrees. */
#ifndef EPD_LINK_SENSOR_H
#define EPD_LINK_SENSOR_H

#include "base/error.h"

enum { EPD_SENSOR_SIZE = 256 };

/* Checks the form alone: a sensor may come and go. */
bool epd_sensor_check_name(const char *name, epd_error *err);
bool epd_sensor_read(const char *name, double *celsius, epd_error *err);

#endif
