/* sysfs PWM with the rules of older kernels, and a udev that takes its time. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "spec/rig/rig.h"

#define UDEV_TIME EPD_MS(70)

enum { SHORTEST_PERIOD = 3333, LONGEST_PERIOD = 10000 }; /* 300 to 100 kHz */

static const char *path_of(const char *name, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/sys/class/pwm/pwmchip2/pwm%d/%s", rig_root(), rig()->pwm_channel,
             name);
    return path;
}

static void store(const char *name, long value)
{
    char path[PATH_MAX];
    FILE *file = fopen(path_of(name, path), "w");
    fprintf(file, "%ld\n", value);
    fclose(file);
}

static long setting(const char *name, const rig_file *written, long value)
{
    char path[PATH_MAX], text[24] = "";
    if (strcmp(name, written->name) == 0)
        return value;
    FILE *file = fopen(path_of(name, path), "r");
    value = fgets(text, sizeof text, file) ? strtol(text, NULL, 10) : 0;
    fclose(file);
    return value;
}

bool rig_pwm_is_locked(void)
{
    return rig()->wire.now < rig()->exported_at + UDEV_TIME;
}

static int export_channel(long channel)
{
    char path[PATH_MAX];
    if (channel != rig()->pwm_channel)
        return rig_fail(EINVAL);
    if (mkdir(path_of("", path), 0777) != 0)
        return rig_fail(EBUSY);
    store("period", 0);
    store("duty_cycle", 0);
    store("enable", 0);
    rig()->exported_at = rig()->wire.now;
    return 0;
}

ssize_t rig_pwm_write(const rig_file *file, const char *text, size_t length)
{
    long value = strtol(text, NULL, 10);
    if (!rig_call())
        return -1;
    if (strcmp(file->name, "export") == 0)
        return export_channel(value) == 0 ? (ssize_t)length : -1;
    long period = setting("period", file, value), duty = setting("duty_cycle", file, value);
    if (period == 0 || duty > period)
        return rig_fail(EINVAL);
    bool is_proper = period >= SHORTEST_PERIOD && period <= LONGEST_PERIOD && duty == period / 2;
    epd_wire_pwm(&rig()->wire, setting("enable", file, value) && is_proper);
    store(file->name, value);
    return (ssize_t)length;
}
