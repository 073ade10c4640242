#include "link/spidev.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "link/device.h"

#define BUFFER_SIZE_FILE "/sys/module/spidev/parameters/bufsiz"
#define CURE                                                                                       \
    "enable SPI (on a Raspberry Pi: sudo raspi-config nonint do_spi 0), or name another device"

enum {
    DEFAULT_BUFFER_SIZE = 4096,
    /* spidev rounds each length up to this before counting it; arm64's is the largest. */
    DMA_ALIGNMENT = 128,
    /* From 512 on, the ioctl's number overflows and the kernel silently sends nothing. */
    MAX_TRANSFERS = 256,
};

/* musl takes the request as an int, and glibc as an unsigned long. */
static int control(const epd_spidev *device, unsigned long request, void *argument)
{
#ifdef __GLIBC__
    return ioctl(device->fd, request, argument);
#else
    return ioctl(device->fd, (int)request, argument);
#endif
}

/* Some hosts clock nothing for a transfer without a buffer. */
static const uint8_t zeros[DEFAULT_BUFFER_SIZE];

static bool set_mode_bits(epd_spidev *device, uint8_t mask, uint8_t bits)
{
    /* Other bits stay: some kernels report SPI_CS_HIGH, and clearing it breaks chip select. */
    uint8_t mode;
    if (control(device, SPI_IOC_RD_MODE, &mode) < 0)
        return false;
    mode = (uint8_t)((mode & ~mask) | bits);
    return control(device, SPI_IOC_WR_MODE, &mode) >= 0;
}

bool epd_spidev_open(epd_spidev *device, const char *path, epd_error *err)
{
    long size;
    bool size_is_known = epd_sysfs_read_number(BUFFER_SIZE_FILE, &size) && size >= DMA_ALIGNMENT;
    *device = (epd_spidev){
        .fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC),
        .path = path,
        .buffer_size =
            size_is_known ? (size_t)size / DMA_ALIGNMENT * DMA_ALIGNMENT : DEFAULT_BUFFER_SIZE,
    };
    if (device->fd < 0)
        return epd_device_explain(path, CURE, err);
    uint8_t mode;
    if (control(device, SPI_IOC_RD_MODE, &mode) < 0)
        return epd_fail(err, EPD_E_ARGUMENT,
                        "%s is not an SPI device; name one such as /dev/spidev0.0", path);
    return true;
}

void epd_spidev_close(epd_spidev *device)
{
    if (device->fd < 0)
        return;
    /* Mode bits outlive the process, and these would break the next program. */
    if (device->cs_disabled || device->is_three_wire)
        set_mode_bits(device, SPI_NO_CS | SPI_3WIRE, 0);
    close(device->fd);
    device->fd = -1;
}

bool epd_spidev_set_mode(epd_spidev *device, const epd_bus *bus, bool kernel_cs, epd_error *err)
{
    const uint8_t ours = SPI_CPOL | SPI_CPHA | SPI_LSB_FIRST | SPI_3WIRE | SPI_LOOP | SPI_NO_CS;
    int mode = bus->mode | (bus->three_wire ? (int)SPI_3WIRE : 0);
    bool disables_cs = !kernel_cs && set_mode_bits(device, ours, (uint8_t)(mode | (int)SPI_NO_CS));
    if (disables_cs || set_mode_bits(device, ours, (uint8_t)mode)) {
        device->cs_disabled = disables_cs;
        device->is_three_wire = bus->three_wire;
        return true;
    }
    if (errno == EINVAL && bus->three_wire)
        return epd_fail(err, EPD_E_UNSUPPORTED,
                        "%s cannot read on its MOSI wire (three-wire SPI). A Raspberry Pi 5 lacks "
                        "that; use SPI0 of a Pi Zero to 4",
                        device->path);
    if (errno == EINVAL)
        return epd_fail(err, EPD_E_UNSUPPORTED,
                        "%s cannot do SPI mode %d; on a Raspberry Pi, use SPI0 (/dev/spidev0.0)",
                        device->path, mode);
    return epd_fail_errno(err, "cannot set the mode of %s", device->path);
}

/* Describes the next piece, no longer than `room`, with cs_change meaning that a frame ends. */
static struct spi_ioc_transfer take_piece(const epd_spidev *device, epd_spidev_position *position,
                                          size_t room, int speed)
{
    const epd_segment *segment = position->segment;
    size_t offset = position->offset, length = EPD_MIN(segment->length - offset, room);
    length = EPD_MIN(length, sizeof zeros);
    struct spi_ioc_transfer piece = {
        .len = (uint32_t)length, .speed_hz = (uint32_t)speed, .bits_per_word = 8};
    if (length > 0) {
        /* On three wires, the kernel refuses a transfer with both buffers. */
        const uint8_t *filler = device->is_three_wire && segment->rx ? NULL : zeros;
        piece.tx_buf = (uintptr_t)(segment->tx ? segment->tx + offset : filler);
        piece.rx_buf = segment->rx ? (uintptr_t)(segment->rx + offset) : 0;
    }
    position->offset += length;
    if (position->offset == segment->length) {
        piece.delay_usecs = (uint16_t)segment->pause_us;
        piece.cs_change = !segment->hold;
        position->segment++;
        position->offset = 0;
    }
    return piece;
}

bool epd_spidev_send_some(epd_spidev *device, int speed, epd_spidev_position *position,
                          epd_error *err)
{
    struct spi_ioc_transfer pieces[MAX_TRANSFERS];
    size_t count = 0, room = device->buffer_size, total = 0;
    do {
        pieces[count] = take_piece(device, position, room, speed);
        size_t length = pieces[count++].len;
        total += length;
        room -= (length + DMA_ALIGNMENT - 1) / DMA_ALIGNMENT * DMA_ALIGNMENT;
    } while (position->segment < position->end && count < MAX_TRANSFERS &&
             (room > 0 || position->segment->length == 0));

    /* On the last transfer of a call the flag means the opposite: keep the chip selected. */
    position->selected = !pieces[count - 1].cs_change;
    pieces[count - 1].cs_change = position->selected;

    unsigned long request = _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, count * sizeof *pieces);
    int sent = control(device, request, pieces);
    if (sent < 0)
        return epd_fail_errno(err, "the transfer on %s failed", device->path);
    return (size_t)sent == total ||
           epd_fail(err, EPD_E_IO, "%s sent %d of %zu bytes", device->path, sent, total);
}
