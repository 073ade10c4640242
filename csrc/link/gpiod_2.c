#include "link/gpiod.h"

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>
#include <stdlib.h>

/* See gpiod_1.c. */
#ifndef GPIOD_LINE_BULK_MAX_LINES

struct epd_gpiod_request {
    struct gpiod_line_request *lines;
    struct gpiod_edge_event_buffer *edge; /* made ahead: a power-off must not allocate */
};

const char *epd_gpiod_version(void)
{
    return gpiod_api_version();
}

struct gpiod_chip *epd_gpiod_open(const char *path, epd_chip_facts *facts)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);
    if (!chip)
        return NULL;
    struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
    if (!info) {
        gpiod_chip_close(chip);
        return NULL;
    }
    snprintf(facts->label, sizeof facts->label, "%s", gpiod_chip_info_get_label(info));
    facts->lines = (unsigned)gpiod_chip_info_get_num_lines(info);
    gpiod_chip_info_free(info);
    return chip;
}

void epd_gpiod_close(struct gpiod_chip *chip)
{
    gpiod_chip_close(chip);
}

bool epd_gpiod_line_facts(struct gpiod_chip *chip, unsigned offset, epd_line_facts *facts)
{
    struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, offset);
    if (!info)
        return false;
    const char *name = gpiod_line_info_get_name(info);
    const char *consumer = gpiod_line_info_get_consumer(info);
    snprintf(facts->name, sizeof facts->name, "%s", name ? name : "");
    snprintf(facts->consumer, sizeof facts->consumer, "%s", consumer ? consumer : "");
    facts->used = gpiod_line_info_is_used(info);
    gpiod_line_info_free(info);
    return true;
}

static enum gpiod_line_value value_of(bool level)
{
    return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static void apply_use(struct gpiod_line_settings *settings, epd_line_use use)
{
    static const enum gpiod_line_bias biases[] = {
        [EPD_PULL_NONE] = GPIOD_LINE_BIAS_AS_IS,
        [EPD_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
        [EPD_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
    };
    gpiod_line_settings_set_direction(settings, use.output ? GPIOD_LINE_DIRECTION_OUTPUT
                                                           : GPIOD_LINE_DIRECTION_INPUT);
    gpiod_line_settings_set_output_value(settings, value_of(use.level));
    gpiod_line_settings_set_edge_detection(settings,
                                           use.edges ? GPIOD_LINE_EDGE_BOTH : GPIOD_LINE_EDGE_NONE);
    gpiod_line_settings_set_bias(settings, biases[use.pull]);
}

static struct gpiod_line_request *request_line(struct gpiod_chip *chip, unsigned offset,
                                               epd_line_use use)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    struct gpiod_line_config *line_config = gpiod_line_config_new();
    struct gpiod_request_config *request_config = gpiod_request_config_new();
    struct gpiod_line_request *lines = NULL;
    if (settings && line_config && request_config) {
        apply_use(settings, use);
        gpiod_request_config_set_consumer(request_config, EPD_CONSUMER);
        if (gpiod_line_config_add_line_settings(line_config, &offset, 1, settings) == 0)
            lines = gpiod_chip_request_lines(chip, request_config, line_config);
    }
    gpiod_request_config_free(request_config);
    gpiod_line_config_free(line_config);
    gpiod_line_settings_free(settings);
    return lines;
}

epd_gpiod_request *epd_gpiod_claim(struct gpiod_chip *chip, unsigned offset, epd_line_use use)
{
    epd_gpiod_request *request = calloc(1, sizeof *request);
    if (!request)
        return NULL;
    request->edge = gpiod_edge_event_buffer_new(1);
    request->lines = request->edge ? request_line(chip, offset, use) : NULL;
    if (request->lines)
        return request;
    int cause = errno;
    epd_gpiod_release(request);
    errno = cause;
    return NULL;
}

void epd_gpiod_release(epd_gpiod_request *request)
{
    gpiod_line_request_release(request->lines);
    gpiod_edge_event_buffer_free(request->edge);
    free(request);
}

bool epd_gpiod_set(epd_gpiod_request *request, unsigned offset, bool level)
{
    return gpiod_line_request_set_value(request->lines, offset, value_of(level)) == 0;
}

int epd_gpiod_get(epd_gpiod_request *request, unsigned offset)
{
    return gpiod_line_request_get_value(request->lines, offset);
}

int epd_gpiod_edge_fd(epd_gpiod_request *request)
{
    return gpiod_line_request_get_fd(request->lines);
}

int epd_gpiod_take_edge(epd_gpiod_request *request)
{
    if (gpiod_line_request_read_edge_events(request->lines, request->edge, 1) != 1)
        return -1;
    struct gpiod_edge_event *event = gpiod_edge_event_buffer_get_event(request->edge, 0);
    return gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_RISING_EDGE;
}

#endif
