#include "link/state.h"

#include <string.h>

const char *const epd_pull_names[] = {"none", "up", "down", NULL};
const char *const epd_chips_names[] = {"first", "second", "both", NULL};

epd_pin *epd_link_pin(epd_link *link, const char *role)
{
    for (size_t i = 0; i < link->pin_count; i++)
        if (strcmp(link->pins[i].role, role) == 0)
            return &link->pins[i];
    return NULL;
}

epd_time epd_link_now(epd_link *link)
{
    return link->ops->now(link);
}
