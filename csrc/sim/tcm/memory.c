/* The slots, and the pixel formats as the guide's tables give them. */
#include <string.h>

#include "sim/tcm/module.h"

enum { TYPE_BYTE = 6 };

typedef struct {
    int byte;
    uint8_t mask;
} bit_place;

static bit_place place_of(const epd_wire *wire, int type, int x, int y)
{
    static const int type2_position[] = {0, 2, 4, 6, 1, 3, 5, 7};
    static const int type4_position[] = {6, 8, 4, 10, 2, 12, 0, 14, 7, 9, 5, 11, 3, 13, 1, 15};
    int row_bytes = wire->width / 8, row = TCM_HEADER_SIZE + y * row_bytes;
    if (type != 4)
        return (bit_place){row + x / 8,
                           (uint8_t)(0x80 >> (type == 2 ? type2_position[x % 8] : x % 8))};
    int position = type4_position[x % 16];
    int last_of_half = (position < 8 ? row_bytes / 2 : row_bytes) - 1;
    return (bit_place){row + last_of_half - x / 16, (uint8_t)(0x80 >> position % 8)};
}

uint8_t *epd_tcm_slot(epd_wire *wire, int slot)
{
    epd_tcm_module *module = epd_wire_state(wire);
    return module->flash + slot * epd_tcm_variant_of(wire)->slot_size;
}

int epd_tcm_file_size(const epd_wire *wire)
{
    return TCM_HEADER_SIZE + wire->width / 8 * wire->height;
}

static bool is_black(const epd_wire *wire, const uint8_t *file, int type, int x, int y)
{
    bit_place place = place_of(wire, type, x, y);
    return file[place.byte] & place.mask;
}

/* Eight pixels in the order of type 0, into the stored layout. */
static void store_eight(epd_wire *wire, int slot, int x, int y, uint8_t pixels)
{
    uint8_t *file = epd_tcm_slot(wire, slot);
    for (int i = 0; i < 8; i++) {
        bit_place place = place_of(wire, epd_tcm_variant_of(wire)->stored_type, x + i, y);
        file[place.byte] =
            (uint8_t)((file[place.byte] & ~place.mask) | (pixels << i & 0x80 ? place.mask : 0));
    }
}

/* The vendor's converters write 1 and 3 for types 2 and 4. */
static int type_in(const uint8_t *header)
{
    return header[TYPE_BYTE] + header[TYPE_BYTE] % 2;
}

static bool check_header(epd_wire *wire, const uint8_t *header)
{
    const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
    bool fits = header[0] == variant->version[8] && (header[1] << 8 | header[2]) == wire->width &&
                (header[3] << 8 | header[4]) == wire->height && header[5] == 1 &&
                type_in(header) <= 4 && variant->types >> type_in(header) & 1;
    if (!fits)
        epd_wire_violate(wire, "bad-header", "the EPD header is not one that this module takes");
    return fits;
}

void epd_tcm_paint(epd_wire *wire, int slot)
{
    const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
    const uint8_t *file = epd_tcm_slot(wire, slot);
    if (variant->generation == 1 && !check_header(wire, file))
        return;
    int type = variant->generation == 1 ? type_in(file) : variant->stored_type;
    uint8_t *pixel = epd_wire_pixels(wire);
    for (int y = 0; y < wire->height; y++)
        for (int x = 0; x < wire->width; x++)
            *pixel++ = is_black(wire, file, type, x, y) ? EPD_BLACK : EPD_WHITE;
    wire->refreshes++;
}

void epd_tcm_rewind(epd_tcm_module *module)
{
    module->pointer = 0;
    module->has_region = false;
}

void epd_tcm_erase(epd_wire *wire, int slot)
{
    epd_tcm_module *module = epd_wire_state(wire);
    memset(epd_tcm_slot(wire, slot), 0xFF, (size_t)epd_tcm_variant_of(wire)->slot_size);
    epd_tcm_rewind(module);
    module->erased_slot = slot;
    module->region_count = 0;
    module->upload_is_open = false;
}

/* Flash can be written once after each erase. */
static epd_tcm_region claim_region(epd_wire *wire, int slot)
{
    epd_tcm_module *module = epd_wire_state(wire);
    epd_tcm_region region =
        module->has_region ? module->region : (epd_tcm_region){0, wire->width, 0, wire->height};
    if (module->erased_slot != slot)
        epd_wire_violate(wire, "slot-not-erased",
                         "a region was written to a slot that was not erased");
    for (const epd_tcm_region *other = module->regions;
         other < module->regions + module->region_count; other++)
        if (region.left < other->right && other->left < region.right &&
            region.top < other->bottom && other->top < region.bottom)
            epd_wire_violate(wire, "regions-overlap", "a region was written over an earlier one");
    if (module->region_count < TCM_MAX_REGIONS)
        module->regions[module->region_count++] = region;
    return region;
}

static int store_in_region(epd_wire *wire, int slot, const uint8_t *data, int length)
{
    epd_tcm_module *module = epd_wire_state(wire);
    epd_tcm_region region = module->pointer == 0 ? claim_region(wire, slot) : module->region;
    int row_bytes = (region.right - region.left) / 8,
        size = row_bytes * (region.bottom - region.top);
    if (module->pointer + length > size)
        return SW_SLOT_OVERRUN;
    for (int i = 0; i < length; i++, module->pointer++)
        store_eight(wire, slot, region.left + module->pointer % row_bytes * 8,
                    region.top + module->pointer / row_bytes, data[i]);
    module->upload_is_open = module->pointer < size;
    return SW_OK;
}

static void store_converted(epd_wire *wire, int slot, uint8_t byte)
{
    epd_tcm_module *module = epd_wire_state(wire);
    int stored_type = epd_tcm_variant_of(wire)->stored_type, at = module->pointer - TCM_HEADER_SIZE;
    uint8_t *file = epd_tcm_slot(wire, slot);
    if (at >= 0 && module->upload_type == 0 && module->pointer < epd_tcm_file_size(wire))
        store_eight(wire, slot, at % (wire->width / 8) * 8, at / (wire->width / 8), byte);
    else
        file[module->pointer] = byte;
    if (module->pointer == TYPE_BYTE) {
        check_header(wire, file);
        module->upload_type = type_in(file);
        file[TYPE_BYTE] = (uint8_t)stored_type;
    }
}

int epd_tcm_store(epd_wire *wire, int slot, const uint8_t *data, int length)
{
    epd_tcm_module *module = epd_wire_state(wire);
    const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
    if (module->has_region)
        return store_in_region(wire, slot, data, length);
    if (variant->generation == 2 && module->pointer + length > variant->slot_size)
        return SW_SLOT_OVERRUN;
    for (int i = 0; i < length; i++, module->pointer++) {
        module->pointer %= variant->slot_size;
        if (variant->generation == 2)
            store_converted(wire, slot, data[i]);
        else
            epd_tcm_slot(wire, slot)[module->pointer] = data[i];
    }
    module->upload_is_open = module->pointer < epd_tcm_file_size(wire);
    if (module->erased_slot == slot)
        module->erased_slot = -1;
    return SW_OK;
}

int epd_tcm_fill(epd_wire *wire, int slot, const uint8_t *pattern, int length)
{
    epd_tcm_region region = claim_region(wire, slot);
    int count = 0;
    for (int y = region.top; y < region.bottom; y++)
        for (int x = region.left; x < region.right; x += 8)
            store_eight(wire, slot, x, y, pattern[count++ % length]);
    return SW_OK;
}

int epd_tcm_copy(epd_wire *wire, int slot, int source)
{
    epd_tcm_region region = claim_region(wire, slot);
    const uint8_t *file = epd_tcm_slot(wire, source);
    for (int y = region.top; y < region.bottom; y++)
        for (int x = region.left; x < region.right; x += 8) {
            int pixels = 0;
            for (int i = 0; i < 8; i++)
                pixels = pixels << 1 |
                         is_black(wire, file, epd_tcm_variant_of(wire)->stored_type, x + i, y);
            store_eight(wire, slot, x, y, (uint8_t)pixels);
        }
    return SW_OK;
}
