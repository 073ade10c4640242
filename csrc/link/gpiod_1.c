#include "link/gpiod.h"

#include <gpiod.h>
#include <stdio.h>

/* Neither version has a version macro, but only 1.x has this one. */
#ifdef GPIOD_LINE_BULK_MAX_LINES

static struct gpiod_line *line_of(epd_gpiod_request *request)
{
    return (struct gpiod_line *)request;
}

const char *epd_gpiod_version(void)
{
    return gpiod_version_string();
}

struct gpiod_chip *epd_gpiod_open(const char *path, epd_chip_facts *facts)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);
    if (chip) {
        snprintf(facts->label, sizeof facts->label, "%s", gpiod_chip_label(chip));
        facts->lines = gpiod_chip_num_lines(chip);
    }
    return chip;
}

void epd_gpiod_close(struct gpiod_chip *chip)
{
    gpiod_chip_close(chip);
}

bool epd_gpiod_line_facts(struct gpiod_chip *chip, unsigned offset, epd_line_facts *facts)
{
    struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
    if (!line)
        return false;
    const char *name = gpiod_line_name(line), *consumer = gpiod_line_consumer(line);
    snprintf(facts->name, sizeof facts->name, "%s", name ? name : "");
    snprintf(facts->consumer, sizeof facts->consumer, "%s", consumer ? consumer : "");
    facts->used = gpiod_line_is_used(line);
    return true;
}

epd_gpiod_request *epd_gpiod_claim(struct gpiod_chip *chip, unsigned offset, epd_line_use use)
{
    static const int biases[] = {
        [EPD_PULL_NONE] = 0,
        [EPD_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
        [EPD_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
    };
    const struct gpiod_line_request_config config = {
        .consumer = EPD_CONSUMER,
        .request_type = use.output  ? GPIOD_LINE_REQUEST_DIRECTION_OUTPUT
                        : use.edges ? GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES
                                    : GPIOD_LINE_REQUEST_DIRECTION_INPUT,
        .flags = biases[use.pull],
    };
    struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
    if (!line || gpiod_line_request(line, &config, use.level) != 0)
        return NULL;
    return (epd_gpiod_request *)line;
}

void epd_gpiod_release(epd_gpiod_request *request)
{
    gpiod_line_release(line_of(request));
}

bool epd_gpiod_set(epd_gpiod_request *request, unsigned offset, bool level)
{
    (void)offset;
    return gpiod_line_set_value(line_of(request), level) == 0;
}

int epd_gpiod_get(epd_gpiod_request *request, unsigned offset)
{
    (void)offset;
    return gpiod_line_get_value(line_of(request));
}

int epd_gpiod_edge_fd(epd_gpiod_request *request)
{
    return gpiod_line_event_get_fd(line_of(request));
}

int epd_gpiod_take_edge(epd_gpiod_request *request)
{
    struct gpiod_line_event event;
    if (gpiod_line_event_read(line_of(request), &event) != 0)
        return -1;
    return event.event_type == GPIOD_LINE_EVENT_RISING_EDGE;
}

#endif
