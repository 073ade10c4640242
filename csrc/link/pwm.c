#include "link/pwm.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "link/device.h"

#define PREFIX "pwmchip"
#define CURE "enable it (on a Raspberry Pi, dtoverlay=pwm), or name a GPIO line to toggle instead"

/* udev hands a new channel's files to their group a little after the export. */
#define UDEV_PATIENCE EPD_S(3)
#define UDEV_INTERVAL EPD_MS(20)

enum { PATH_SIZE = 128 };

bool epd_pwm_parse(epd_pwm *pwm, const char *name)
{
    enum { MAX_NUMBER = 9999 };
    if (strncmp(name, PREFIX, strlen(PREFIX)) != 0)
        return false;
    char *end;
    long chip = strtol(name + strlen(PREFIX), &end, 10);
    long channel = end[0] == ':' && end[1] ? strtol(end + 1, &end, 10) : -1;
    if (*end || chip < 0 || chip > MAX_NUMBER || channel < 0 || channel > MAX_NUMBER)
        return false;
    snprintf(pwm->chip, sizeof pwm->chip, "/sys/class/pwm/" PREFIX "%ld", chip);
    pwm->chip_number = (int)chip;
    pwm->channel = (int)channel;
    return true;
}

bool epd_pwm_check(const epd_pwm *pwm, epd_error *err)
{
    char path[PATH_SIZE];
    long channels;
    snprintf(path, sizeof path, "%s/npwm", pwm->chip);
    if (!epd_sysfs_read_number(path, &channels))
        return epd_device_explain(pwm->chip, CURE, err);
    return pwm->channel < channels ||
           epd_fail(err, EPD_E_NOT_FOUND, "%s has only %ld channels, counted from 0", pwm->chip,
                    channels);
}

static bool write_number(const char *path, long value, epd_error *err)
{
    int fd = open(path, O_WRONLY | O_CLOEXEC);
    if (fd < 0)
        return epd_device_explain(path, CURE, err);
    char text[24];
    int length = snprintf(text, sizeof text, "%ld\n", value);
    bool ok = write(fd, text, (size_t)length) == length ||
              epd_fail_errno(err, "cannot write %ld to %s", value, path);
    close(fd);
    return ok;
}

/* Some of BeagleBoard's kernels call the folder pwm-CHIP:CHANNEL. */
static const char *channel_file(const epd_pwm *pwm, const char *name, char path[PATH_SIZE])
{
    snprintf(path, PATH_SIZE, "%s/pwm-%d:%d/%s", pwm->chip, pwm->chip_number, pwm->channel, name);
    if (access(path, F_OK) != 0)
        snprintf(path, PATH_SIZE, "%s/pwm%d/%s", pwm->chip, pwm->channel, name);
    return path;
}

static bool set(const epd_pwm *pwm, const char *name, long value, epd_error *err)
{
    char path[PATH_SIZE];
    return write_number(channel_file(pwm, name, path), value, err);
}

/* 0 also for a channel that is not exported. */
static long period_of(const epd_pwm *pwm)
{
    char path[PATH_SIZE];
    long period;
    return epd_sysfs_read_number(channel_file(pwm, "period", path), &period) ? period : 0;
}

static bool export_channel(const epd_pwm *pwm, epd_error *err)
{
    char path[PATH_SIZE], export[PATH_SIZE];
    if (access(channel_file(pwm, "enable", path), F_OK) == 0)
        return true;
    snprintf(export, sizeof export, "%s/export", pwm->chip);
    if (!write_number(export, pwm->channel, err))
        return false;
    epd_time deadline = epd_clock_now() + UDEV_PATIENCE;
    while (access(channel_file(pwm, "enable", path), W_OK) != 0 && epd_clock_now() < deadline)
        if (!epd_device_sleep_until(NULL, epd_clock_now() + UDEV_INTERVAL, err))
            return false;
    return true;
}

/* Older kernels refuse any write that leaves the period 0, or shorter than the duty cycle. */
bool epd_pwm_start(const epd_pwm *pwm, epd_error *err)
{
    return export_channel(pwm, err) && (period_of(pwm) == 0 || set(pwm, "duty_cycle", 0, err)) &&
           set(pwm, "period", (long)EPD_PWM_PERIOD, err) &&
           set(pwm, "duty_cycle", (long)EPD_PWM_PERIOD / 2, err) && set(pwm, "enable", 1, err);
}

bool epd_pwm_stop(const epd_pwm *pwm, epd_error *err)
{
    return period_of(pwm) == 0 || (set(pwm, "duty_cycle", 0, err) && set(pwm, "enable", 0, err));
}
