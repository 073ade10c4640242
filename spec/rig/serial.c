/* A USB serial port. A pseudo-terminal holds its settings; the bytes go straight to the model. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "sim/model.h"
#include "spec/rig/rig.h"

/* A write takes no more than this, and the next finds the buffer full. */
enum { BUFFER_SIZE = 512, BAUD = 115200 };

int rig_serial_open(const char *node, int flags)
{
    int lock = open(node, O_RDWR | O_CLOEXEC);
    if (lock < 0)
        return -1;
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (master < 0 || unlockpt(master) != 0)
        abort();
    int fd = open(ptsname(master), flags);
    if (fd < 0 || fd >= RIG_MAX_FILES)
        abort();
    rig_files[fd] = (rig_file){RIG_SERIAL, .master = master, .lock = lock};
    return fd;
}

static void check_settings(int fd)
{
    struct termios s;
    if (tcgetattr(fd, &s) != 0 || cfgetospeed(&s) != B115200 ||
        (s.c_cflag & (CSIZE | PARENB | CSTOPB | CRTSCTS)) != (CS8 | CRTSCTS) ||
        (s.c_iflag & (IXON | IXOFF | ICRNL)) || (s.c_oflag & OPOST) ||
        (s.c_lflag & (ICANON | ECHO)))
        epd_wire_violate(&rig()->wire, "port-settings",
                         "the port must be raw, 115200 8N1, with RTS/CTS");
    if (!(fcntl(fd, F_GETFD) & FD_CLOEXEC))
        epd_wire_violate(&rig()->wire, "port-inherited",
                         "a child process would keep the port open");
}

ssize_t rig_serial_write(int fd, const uint8_t *bytes, size_t length)
{
    static bool is_full;
    if (!rig_call() || rig_is_unplugged())
        return rig_fail(EIO);
    check_settings(fd);
    if (is_full) {
        is_full = false;
        return rig_fail(EAGAIN);
    }
    is_full = length > BUFFER_SIZE;
    length = EPD_MIN(length, BUFFER_SIZE);
    for (size_t i = 0; i < length; i++)
        epd_wire_send(&rig()->wire, bytes[i], BAUD);
    return (ssize_t)length;
}

ssize_t rig_serial_read(uint8_t *bytes, size_t length)
{
    epd_wire *wire = &rig()->wire;
    size_t count = 0;
    if (!rig_call())
        return -1;
    while (!rig_is_unplugged() && count < length && epd_wire_next_reply(wire) <= wire->now)
        bytes[count++] = epd_wire_take_reply(wire);
    return (ssize_t)count;
}
