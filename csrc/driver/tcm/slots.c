#include "driver/tcm/slots.h"

#include <stdlib.h>
#include <string.h>

#include "format/common.h"
#include "format/epd.h"
#include "image/pack.h"

enum { CHECKSUM_SEED = 0x6363, CHECKSUM_POLYNOMIAL = 0x8408, CHECKSUM_LENGTH = 2, TYPE_BYTE = 6 };

static const epd_tcm2_traits *traits_of(const epd_panel *panel)
{
    return panel->type.traits;
}

bool epd_tcm2_set_region(epd_panel *panel, int slot, epd_box region, epd_error *err)
{
    const int edges[] = {region.x, region.x + region.width, region.y, region.y + region.height};
    uint8_t data[2 * EPD_COUNT(edges)];
    for (size_t i = 0; i < EPD_COUNT(edges); i++) {
        data[2 * i] = (uint8_t)(edges[i] >> 8);
        data[2 * i + 1] = (uint8_t)edges[i];
    }
    return epd_tcm_tell(panel, TCM_SET_REGION, traits_of(panel)->region_names_slot ? slot : 0,
                        (epd_bytes){data, sizeof data}, err);
}

bool epd_tcm2_copy(epd_panel *panel, int slot, int source, epd_box region, epd_error *err)
{
    const uint8_t data = (uint8_t)source;
    return region.width == 0 || region.height == 0 ||
           (epd_tcm2_set_region(panel, slot, region, err) &&
            epd_tcm_tell(panel, TCM_COPY, slot, (epd_bytes){&data, 1}, err));
}

bool epd_tcm2_write_region(epd_panel *panel, int slot, const epd_image *picture, epd_box part,
                           int x, int y, epd_error *err)
{
    size_t row = epd_packed_length(part.width);
    uint8_t *bits = epd_alloc((size_t)part.height, row, err);
    if (!bits)
        return false;
    for (int i = 0; i < part.height; i++)
        epd_pack_row(epd_image_row(picture, part.y + i) + part.x, part.width,
                     bits + (size_t)i * row);
    bool ok = epd_tcm2_set_region(panel, slot, (epd_box){x, y, part.width, part.height}, err) &&
              epd_tcm_send_packets(panel, slot, (epd_bytes){bits, row * (size_t)part.height}, err);
    free(bits);
    return ok;
}

bool epd_tcm2_checksum(epd_panel *panel, int slot, int *checksum, epd_error *err)
{
    epd_reply reply;
    if (!epd_tcm_ask(panel, TCM_CHECKSUM, slot, CHECKSUM_LENGTH, &reply, err))
        return false;
    *checksum = epd_read_be16(reply.data);
    return true;
}

/* `file` comes with a proper header, since a slot built from regions may have none. */
static bool read_data(epd_panel *panel, int slot, epd_buffer *file, epd_error *err)
{
    epd_reply reply;
    if (!epd_tcm_tell(panel, TCM_RESET_POINTER, 0, (epd_bytes){0}, err) ||
        !epd_tcm_ask(panel, TCM_READ, slot, EPD_FILE_HEADER_SIZE, &reply, err))
        return false;
    for (size_t done = EPD_FILE_HEADER_SIZE; done < file->length; done += reply.length) {
        if (!epd_tcm_ask(panel, TCM_READ, slot, EPD_MIN(file->length - done, TCM_MAX_PACKET),
                         &reply, err))
            return false;
        memcpy(file->data + done, reply.data, reply.length);
    }
    return epd_tcm_tell(panel, TCM_RESET_POINTER, 0, (epd_bytes){0}, err);
}

bool epd_tcm2_read(epd_panel *panel, int slot, epd_image *picture, epd_error *err)
{
    epd_image blank;
    epd_buffer file = {0};
    bool ok = epd_image_create(&blank, panel->type.width, panel->type.height, EPD_WHITE, err) &&
              epd_encode_epd(&blank, traits_of(panel)->stored_type, &file, err) &&
              read_data(panel, slot, &file, err) &&
              epd_decode_epd(picture, epd_buffer_bytes(&file), &(epd_destination){0}, err);
    epd_image_free(&blank);
    epd_buffer_free(&file);
    return ok;
}

static int add_to_checksum(int checksum, epd_bytes bytes)
{
    for (size_t i = 0; i < bytes.length; i++) {
        checksum ^= bytes.data[i];
        for (int bit = 0; bit < 8; bit++)
            checksum = checksum >> 1 ^ (checksum & 1 ? CHECKSUM_POLYNOMIAL : 0);
    }
    return checksum;
}

/* The guide includes the header and one driver leaves it out. Neither says what header a module
 * keeps: ours, the one that the vendor's tools write, or erased memory after regions. */
static bool checksum_fits(int checksum, epd_bytes file)
{
    uint8_t vendors[EPD_FILE_HEADER_SIZE], erased[EPD_FILE_HEADER_SIZE];
    memcpy(vendors, file.data, sizeof vendors);
    vendors[TYPE_BYTE] = (uint8_t)EPD_MAX(vendors[TYPE_BYTE] - 1, 0);
    memset(erased, 0xFF, sizeof erased);
    const epd_bytes headers[] = {{file.data, EPD_FILE_HEADER_SIZE},
                                 {NULL, 0},
                                 {vendors, sizeof vendors},
                                 {erased, sizeof erased}};
    epd_bytes data = {file.data + EPD_FILE_HEADER_SIZE, file.length - EPD_FILE_HEADER_SIZE};
    for (size_t i = 0; i < EPD_COUNT(headers); i++)
        if (add_to_checksum(add_to_checksum(CHECKSUM_SEED, headers[i]), data) == checksum)
            return true;
    return false;
}

bool epd_tcm2_verify(epd_panel *panel, int slot, const epd_image *picture, epd_bytes file,
                     epd_error *err)
{
    int checksum;
    if (!epd_tcm2_checksum(panel, slot, &checksum, err))
        return false;
    if (checksum_fits(checksum, file))
        return true;
    /* No checksum from a real module has been published, so reading back has the last word. */
    epd_image stored;
    if (!epd_tcm2_read(panel, slot, &stored, err))
        return false;
    bool is_right = epd_image_equal(&stored, picture);
    epd_image_free(&stored);
    return is_right || epd_fail(err, EPD_E_CONTROLLER,
                                "the picture in the module is not the one that was sent (checksum "
                                "%04X); check the wires, or set verify=false to show it anyway",
                                (unsigned)checksum);
}
