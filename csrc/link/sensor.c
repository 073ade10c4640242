#include "link/sensor.h"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "link/device.h"

/* NXP, "LM75B Digital temperature sensor and thermal watchdog" */
enum { LM75_TEMPERATURE = 0, LM75_CONFIGURATION = 1, LM75_SHUTDOWN = 1, LM75_UNUSED_BITS = 0x1F };
#define LM75_CONVERSION_TIME EPD_MS(120)

typedef struct {
    long bus, address;
} lm75;

static bool parse_lm75(const char *name, lm75 *sensor)
{
    enum { MAX_BUS = 9999, MAX_ADDRESS = 0x7F };
    *sensor = (lm75){.bus = 1, .address = 0x48};
    if (strncmp(name, "lm75:", strlen("lm75:")) != 0)
        return strcmp(name, "lm75") == 0;
    char *end;
    sensor->bus = strtol(name + strlen("lm75:"), &end, 10);
    sensor->address = *end == ':' ? strtol(end + 1, &end, 16) : 0;
    return !*end && sensor->bus >= 0 && sensor->bus <= MAX_BUS && sensor->address > 0 &&
           sensor->address <= MAX_ADDRESS;
}

bool epd_sensor_check_name(const char *name, epd_error *err)
{
    lm75 sensor;
    return (strlen(name) < EPD_SENSOR_SIZE && (strchr(name, '/') || parse_lm75(name, &sensor))) ||
           epd_fail(err, EPD_E_ARGUMENT,
                    "\"%.60s\" is no temperature; give degrees Celsius, lm75, lm75:1:0x48 or the "
                    "path of a hwmon file",
                    name);
}

/* I2C_RDWR, unlike I2C_SLAVE, also works while the kernel's lm75 driver holds the address. */
static bool exchange(int fd, const lm75 *sensor, uint8_t *out, uint16_t out_length, uint8_t *in,
                     uint16_t in_length, epd_error *err)
{
    struct i2c_msg messages[] = {
        {.addr = (uint16_t)sensor->address, .len = out_length, .buf = out},
        {.addr = (uint16_t)sensor->address, .flags = I2C_M_RD, .len = in_length, .buf = in},
    };
    struct i2c_rdwr_ioctl_data request = {messages, in ? 2 : 1};
    return ioctl(fd, I2C_RDWR, &request) >= 0 ||
           epd_fail_errno(err, "no LM75 answers at 0x%02lX on I2C bus %ld", sensor->address,
                          sensor->bus);
}

static bool wake(int fd, const lm75 *sensor, epd_error *err)
{
    uint8_t command[] = {LM75_CONFIGURATION, 0}, configuration = 0;
    if (!exchange(fd, sensor, command, 1, &configuration, 1, err))
        return false;
    command[1] = configuration & (uint8_t)~LM75_SHUTDOWN;
    return !(configuration & LM75_SHUTDOWN) ||
           (exchange(fd, sensor, command, 2, NULL, 0, err) &&
            epd_device_sleep_until(NULL, epd_clock_now() + LM75_CONVERSION_TIME, err));
}

static bool read_lm75(const lm75 *sensor, double *celsius, epd_error *err)
{
    char path[32];
    snprintf(path, sizeof path, "/dev/i2c-%ld", sensor->bus);
    int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return epd_device_explain(path, "enable I2C (on a Raspberry Pi, with raspi-config)", err);
    uint8_t pointer = LM75_TEMPERATURE, value[2] = {0};
    bool ok = wake(fd, sensor, err) && exchange(fd, sensor, &pointer, 1, value, 2, err);
    close(fd);
    *celsius = (int8_t)value[0] + (value[1] & ~LM75_UNUSED_BITS) / 256.0;
    return ok;
}

bool epd_sensor_read(const char *name, double *celsius, epd_error *err)
{
    lm75 sensor;
    if (parse_lm75(name, &sensor))
        return read_lm75(&sensor, celsius, err);
    long millidegrees;
    if (!epd_sysfs_read_number(name, &millidegrees))
        return epd_fail_errno(err, "cannot read millidegrees from %s", name);
    *celsius = (double)millidegrees / 1000;
    return true;
}
