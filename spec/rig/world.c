/* The mapped world, its faults and its clock. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "spec/rig/rig.h"

/* Each reading of the clock and each call takes a little, or spinning would never end. */
#define CLOCK_COST 100
#define CALL_COST EPD_US(1)

rig_file rig_files[RIG_MAX_FILES];

void *rig_find_next(const char *name)
{
    return dlsym(RTLD_NEXT, name);
}

static pid_t first_process;

__attribute__((constructor)) static void note_process(void)
{
    first_process = getpid();
}

/* A service keeps the real clock, and only its workers, one at a time, live in the rig. */
const char *rig_root(void)
{
    const char *for_workers = getenv("EPAPER_RIG_FOR_WORKERS");
    if (for_workers)
        return first_process && getpid() != first_process ? for_workers : NULL;
    return getenv("EPAPER_RIG");
}

rig_world *rig(void)
{
    static rig_world *world;
    if (world || !rig_root())
        return world;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/world", rig_root());
    int fd = (int)syscall(SYS_openat, AT_FDCWD, path, O_RDWR);
    world = mmap(NULL, (size_t)lseek(fd, 0, SEEK_END), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (world == MAP_FAILED)
        abort();
    syscall(SYS_close, fd);
    return world;
}

rig_file *rig_file_of(int fd)
{
    return fd >= 0 && fd < RIG_MAX_FILES && rig_files[fd].kind != RIG_OTHER ? &rig_files[fd] : NULL;
}

int rig_fail(int number)
{
    errno = number;
    return -1;
}

bool rig_is_unplugged(void)
{
    return rig()->unplug_at > 0 && rig()->calls >= rig()->unplug_at;
}

bool rig_call(void)
{
    rig_world *world = rig();
    rig_advance(world->wire.now + CALL_COST);
    if (++world->calls == world->signal_at)
        raise(world->signal);
    errno = EIO;
    return world->calls != world->fail_at;
}

void rig_advance(epd_time time)
{
    epd_wire *wire = &rig()->wire;
    do {
        epd_time edge = rig_next_edge();
        epd_wire_advance(wire, EPD_MIN(edge, time));
        rig_queue_edges();
    } while (wire->now < time);
}

RIG_REPLACE(int, clock_gettime, (clockid_t clock, struct timespec *time))
{
    if (clock != CLOCK_MONOTONIC || !rig())
        return (int)syscall(SYS_clock_gettime, clock, time);
    rig_advance(rig()->wire.now + CLOCK_COST);
    *time = (struct timespec){rig()->wire.now / EPD_S(1), rig()->wire.now % EPD_S(1)};
    return 0;
}

static short ready_events(const rig_file *file, short wanted)
{
    if (file && file->kind == RIG_LINE)
        return file->edge_count > 0 ? POLLIN : 0;
    if (!file || file->kind != RIG_SERIAL)
        return 0;
    if (rig_is_unplugged())
        return POLLHUP | POLLERR | POLLIN;
    bool has_reply = epd_wire_next_reply(&rig()->wire) <= rig()->wire.now;
    return (short)(wanted & (POLLOUT | (has_reply ? POLLIN : 0)));
}

RIG_REPLACE(int, ppoll,
            (struct pollfd * entries, nfds_t count, const struct timespec *timeout,
             const sigset_t *mask))
{
    if (!rig() || count != 1 || !timeout || (entries->fd >= 0 && !rig_file_of(entries->fd)))
        return RIG_NEXT(ppoll)(entries, count, timeout, mask);
    epd_wire *wire = &rig()->wire;
    const rig_file *file = rig_file_of(entries->fd);
    epd_time deadline = wire->now + EPD_S(timeout->tv_sec) + timeout->tv_nsec;
    while (!(entries->revents = ready_events(file, entries->events)) && wire->now < deadline) {
        epd_time edge = rig_next_edge(), reply = epd_wire_next_reply(wire);
        epd_time until = EPD_MIN(EPD_MIN(edge, reply > wire->now ? reply : EPD_NEVER), deadline);
        epd_time pause = rig()->runs_in_real_time ? until - wire->now : 0;
        /* Also what lets a blocked signal in. */
        if (RIG_NEXT(ppoll)(NULL, 0, &(struct timespec){pause / EPD_S(1), pause % EPD_S(1)}, mask) <
            0)
            return -1;
        rig_advance(until);
    }
    return entries->revents != 0;
}
