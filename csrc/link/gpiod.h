/* One face for libgpiod 1.6 and 2.x. Failures set errno. gpio.h is the layer to use. */
#ifndef EPD_LINK_GPIOD_H
#define EPD_LINK_GPIOD_H

#include "link/link.h"

#define EPD_CONSUMER "epaper"

struct gpiod_chip;
typedef struct epd_gpiod_request epd_gpiod_request;

typedef struct {
    char label[32];
    unsigned lines;
} epd_chip_facts;

typedef struct {
    char name[32], consumer[32];
    bool used;
} epd_line_facts;

typedef struct {
    bool output, level; /* the level is an output's first */
    bool edges;
    epd_pull pull;
} epd_line_use;

const char *epd_gpiod_version(void);

struct gpiod_chip *epd_gpiod_open(const char *path, epd_chip_facts *facts);
void epd_gpiod_close(struct gpiod_chip *chip);
bool epd_gpiod_line_facts(struct gpiod_chip *chip, unsigned offset, epd_line_facts *facts);

epd_gpiod_request *epd_gpiod_claim(struct gpiod_chip *chip, unsigned offset, epd_line_use use);
void epd_gpiod_release(epd_gpiod_request *request);
bool epd_gpiod_set(epd_gpiod_request *request, unsigned offset, bool level);
int epd_gpiod_get(epd_gpiod_request *request, unsigned offset); /* 0, 1 or -1 */

/* The descriptor is readable while an edge is queued. Taking one gives its new level, or -1. */
int epd_gpiod_edge_fd(epd_gpiod_request *request);
int epd_gpiod_take_edge(epd_gpiod_request *request);

#endif
