/* The slots, for scripts. Coordinates are the glass's own, whatever the panel's rotation. */
#include "driver/tcm/slots.h"
#include "format/epd.h"

enum { MAX_SLOT = 99 };

typedef struct {
    int slot, from, transition;
    int x, y, width, height;
    const epd_image *picture;
    epd_bytes pattern;
} arguments;

_Static_assert(sizeof(arguments) <= EPD_STEP_ARGUMENTS_SIZE, "the binding has no room for these");

#define SLOT(member) EPD_FIELD(INT, arguments, member), .min = -MAX_SLOT, .max = MAX_SLOT
#define PLACE(member) EPD_FIELD(INT, arguments, member), .max = UINT16_MAX
#define SIZE(member) PLACE(member), .min = 1

static const epd_field slot_fields[] = {{SLOT(slot)}, {0}};
static const epd_field write_fields[] = {{EPD_FIELD(IMAGE, arguments, picture), .required = true},
                                         {SLOT(slot)},
                                         {PLACE(x)},
                                         {PLACE(y)},
                                         {0}};
static const epd_field fill_fields[] = {{EPD_FIELD(BYTES, arguments, pattern), .required = true},
                                        {SLOT(slot)},
                                        {PLACE(x)},
                                        {PLACE(y)},
                                        {SIZE(width)},
                                        {SIZE(height)},
                                        {0}};
static const epd_field copy_fields[] = {{SLOT(from), .required = true},
                                        {SLOT(slot)},
                                        {PLACE(x)},
                                        {PLACE(y)},
                                        {SIZE(width)},
                                        {SIZE(height)},
                                        {0}};
static const epd_field show_fields[] = {
    {SLOT(slot)}, {EPD_FIELD(CHOICE, arguments, transition), .choices = epd_tcm2_transitions}, {0}};

/* A size that is left out reaches to the edge. */
static bool find_region(epd_panel *panel, const arguments *given, epd_box *region, epd_error *err)
{
    int width = panel->type.width, height = panel->type.height;
    *region = (epd_box){given->x, given->y, given->width ? given->width : width - given->x,
                        given->height ? given->height : height - given->y};
    if (region->x % 8 || region->width % 8 || region->width < 1 || region->height < 1 ||
        region->x + region->width > width || region->y + region->height > height)
        return epd_fail(
            err, EPD_E_ARGUMENT,
            "a region must lie within %dx%d, with an x and a width that are multiples of 8", width,
            height);
    return epd_tcm_check_identity(panel, err);
}

static bool erase_slot(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    (void)reply;
    return epd_tcm_check_identity(panel, err) &&
           epd_tcm_tell(panel, TCM_ERASE, ((const arguments *)given)->slot, (epd_bytes){0}, err);
}

static bool write_whole(epd_panel *panel, int slot, const epd_image *picture, epd_error *err)
{
    const epd_tcm2_traits *traits = panel->type.traits;
    epd_buffer file = {0};
    bool ok = epd_encode_epd(picture, traits->stored_type, &file, err) &&
              epd_tcm_tell(panel, TCM_RESET_POINTER, 0, (epd_bytes){0}, err) &&
              epd_tcm_send_packets(panel, slot, epd_buffer_bytes(&file), err);
    epd_buffer_free(&file);
    return ok;
}

static bool write_slot(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    (void)reply;
    arguments place = *(const arguments *)given;
    place.width = place.picture->width;
    place.height = place.picture->height;
    epd_box region;
    if (!find_region(panel, &place, &region, err))
        return false;
    if (region.width == panel->type.width && region.height == panel->type.height)
        return write_whole(panel, place.slot, place.picture, err);
    return epd_tcm2_write_region(panel, place.slot, place.picture,
                                 (epd_box){0, 0, region.width, region.height}, region.x, region.y,
                                 err);
}

static bool fill_slot(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    (void)reply;
    const arguments *fill = given;
    epd_box region;
    if (fill->pattern.length < 1 || fill->pattern.length > TCM_MAX_PACKET)
        return epd_fail(err, EPD_E_ARGUMENT, "a pattern has 1 to %d bytes", TCM_MAX_PACKET);
    return find_region(panel, fill, &region, err) &&
           epd_tcm2_set_region(panel, fill->slot, region, err) &&
           epd_tcm_tell(panel, TCM_FILL, fill->slot, fill->pattern, err);
}

static bool copy_slot(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    (void)reply;
    const arguments *copy = given;
    epd_box region;
    return find_region(panel, copy, &region, err) &&
           epd_tcm2_copy(panel, copy->slot, copy->from, region, err);
}

static bool read_slot(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    reply->kind = EPD_REPLY_IMAGE;
    return epd_tcm_check_identity(panel, err) &&
           epd_tcm2_read(panel, ((const arguments *)given)->slot, &reply->image, err);
}

static bool slot_checksum(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    reply->kind = EPD_REPLY_NUMBER;
    return epd_tcm_check_identity(panel, err) &&
           epd_tcm2_checksum(panel, ((const arguments *)given)->slot, &reply->number, err);
}

static bool show_slot(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    (void)reply;
    const arguments *show = given;
    return epd_tcm_check_identity(panel, err) &&
           epd_tcm2_display(panel, show->slot, show->transition, err);
}

const epd_step epd_tcm2_steps[] = {
    {.name = "erase_slot", .fields = slot_fields, .run = erase_slot},
    {.name = "write_slot", .fields = write_fields, .run = write_slot},
    {.name = "fill_slot", .fields = fill_fields, .run = fill_slot},
    {.name = "copy_slot", .fields = copy_fields, .run = copy_slot},
    {.name = "read_slot", .fields = slot_fields, .run = read_slot, .harmless = true},
    {.name = "slot_checksum", .fields = slot_fields, .run = slot_checksum, .harmless = true},
    {.name = "show_slot", .fields = show_fields, .run = show_slot, .draws = true},
    {0},
};
