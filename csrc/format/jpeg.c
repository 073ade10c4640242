/* Photographs are the largest files that users bring, so the file streams through and only the
 * channels that are wanted are decoded. libjpeg fails by longjmp; all that it holds is freed with
 * its object. */
#include "format/jpeg.h"

#include <jerror.h>
#include <jpeglib.h>
#include <setjmp.h>

#include "format/exif.h"

enum {
    CHUNK_SIZE = 65536,
    EIGHTHS = 8,
    MAX_SCANS = 100, /* encoders write about ten, and each costs a pass over the picture */
    EXIF_MARKER = JPEG_APP0 + 1,
    EXIF_PREFIX_SIZE = 6,
    INKS = 4,
};

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr source;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    FILE *rest;
    uint8_t *chunk;
    bool ran_out;
    epd_orientation orientation;
    epd_error *err;
} job;

static void on_error(j_common_ptr jpeg)
{
    job *work = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    int code = jpeg->err->msg_code;
    if (code == JERR_OUT_OF_MEMORY)
        epd_error_set(work->err, EPD_E_MEMORY, "out of memory for a JPEG of %ux%u%s",
                      work->jpeg.image_width, work->jpeg.image_height,
                      work->jpeg.progressive_mode ? "; a baseline JPEG needs far less" : "");
    else if (work->ran_out)
        (void)epd_fail_cut_short(work->err, "JPEG");
    else if (code == JERR_IMAGE_TOO_BIG)
        epd_image_check_size(work->jpeg.image_width, work->jpeg.image_height, work->err);
    else if (code == JERR_BAD_PRECISION || code == JERR_SOF_UNSUPPORTED ||
             code == JERR_CONVERSION_NOTIMPL)
        epd_error_set(work->err, EPD_E_UNSUPPORTED,
                      "this kind of JPEG cannot be read (%s); save it as an ordinary one", message);
    else
        (void)epd_fail_damaged(work->err, "JPEG", message);
    longjmp(work->escape, 1);
}

/* After these warnings libjpeg would make up the missing pixels. The others are harmless. */
static void on_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 &&
        (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
    job *work = jpeg->client_data;
    if (work->jpeg.input_scan_number > MAX_SCANS) {
        epd_error_set(work->err, EPD_E_LIMIT,
                      "the JPEG has more than the limit of %d scans; save it again", MAX_SCANS);
        longjmp(work->escape, 1);
    }
}

/* A file that lacks only its end marker is whole, so supply one and see if pixels are missing. */
static boolean fill_input(j_decompress_ptr jpeg)
{
    static const uint8_t END[] = {0xFF, JPEG_EOI};
    job *work = jpeg->client_data;
    size_t count = work->rest ? fread(work->chunk, 1, CHUNK_SIZE, work->rest) : 0;
    if (work->rest && ferror(work->rest)) {
        epd_error_set_errno(work->err, "reading failed");
        longjmp(work->escape, 1);
    }
    work->ran_out = count == 0;
    work->source.next_input_byte = work->ran_out ? END : work->chunk;
    work->source.bytes_in_buffer = work->ran_out ? sizeof END : count;
    return TRUE;
}

static void skip_input(j_decompress_ptr jpeg, long count)
{
    size_t wanted = (size_t)EPD_MAX(count, 0);
    while (wanted > jpeg->src->bytes_in_buffer) {
        wanted -= jpeg->src->bytes_in_buffer;
        fill_input(jpeg);
    }
    jpeg->src->next_input_byte += wanted;
    jpeg->src->bytes_in_buffer -= wanted;
}

static void do_nothing(j_decompress_ptr jpeg)
{
    (void)jpeg;
}

bool epd_is_jpeg(epd_bytes head)
{
    return epd_has_text_at(head, 0, "\xFF\xD8\xFF");
}

static epd_orientation orientation_of(const job *work)
{
    for (jpeg_saved_marker_ptr marker = work->jpeg.marker_list; marker; marker = marker->next) {
        epd_bytes data = {marker->data, marker->data_length};
        if (data.length > EXIF_PREFIX_SIZE && epd_has_text_at(data, 0, "Exif"))
            return epd_exif_orientation(
                (epd_bytes){data.data + EXIF_PREFIX_SIZE, data.length - EXIF_PREFIX_SIZE});
    }
    return EPD_KEEP;
}

/* libjpeg has vector code only for a half, a quarter and an eighth. The other eighths are slower,
 * and worth it only to keep three planes of a whole photograph out of memory. */
static unsigned eighths_for(const job *work, const epd_destination *destination, bool color)
{
    int width = (int)work->jpeg.image_width, height = (int)work->jpeg.image_height;
    bool is_sideways = epd_orientation_swaps_sides(work->orientation);
    int across = is_sideways ? height : width, down = is_sideways ? width : height;
    int spare = epd_spare_factor(across, down, destination), reduction = EIGHTHS;
    while (reduction > spare)
        reduction /= 2;
    if (reduction > 1 || !color)
        return (unsigned)(EIGHTHS / reduction);
    int spare_eighths = epd_spare_factor(EIGHTHS * across, EIGHTHS * down, destination);
    return (unsigned)EPD_MIN((EIGHTHS * EIGHTHS + spare_eighths - 1) / spare_eighths, EIGHTHS);
}

static uint8_t *allocate(job *work, size_t size)
{
    return work->jpeg.mem->alloc_large((j_common_ptr)&work->jpeg, JPOOL_PERMANENT, size);
}

/* By Adobe's convention, which all CMYK files follow, 255 is no ink. */
static void read_ink_rows(job *work, epd_image *out)
{
    JSAMPROW inks = allocate(work, (size_t)out->width * INKS);
    for (int y = 0; y < out->height; y++) {
        jpeg_read_scanlines(&work->jpeg, &inks, 1);
        for (int channel = 0; channel < epd_image_planes(out); channel++) {
            uint8_t *row = epd_image_plane_row(out, channel, y);
            const uint8_t *ink = inks;
            for (int x = 0; x < out->width; x++, ink += INKS) {
                int light = out->is_color ? ink[channel] : epd_luma(ink[0], ink[1], ink[2]);
                row[x] = (uint8_t)((light * ink[3] + 127) / 255);
            }
        }
    }
}

static void read_color_rows(job *work, epd_image *out)
{
    JSAMPROW samples = allocate(work, (size_t)out->width * EPD_CHANNELS);
    for (int y = 0; y < out->height; y++) {
        jpeg_read_scanlines(&work->jpeg, &samples, 1);
        epd_image_write_rgb(out, y, samples);
    }
}

static void read_grey_rows(job *work, epd_image *out)
{
    for (int y = 0; y < out->height; y++)
        jpeg_read_scanlines(&work->jpeg, &(JSAMPROW){epd_image_row(out, y)}, 1);
}

static bool read_picture(job *work, const epd_destination *destination, epd_image *out)
{
    j_decompress_ptr jpeg = &work->jpeg;
    if (setjmp(work->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->src = &work->source;
    jpeg->progress = &work->progress;
    work->chunk = allocate(work, CHUNK_SIZE);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (!epd_check_stated_size("JPEG", jpeg->image_width, jpeg->image_height, work->err) ||
        !epd_check_wanted_size(jpeg->image_width, jpeg->image_height, destination, work->err))
        return false;

    work->orientation = orientation_of(work);
    bool color = destination->color && jpeg->num_components > 1;
    jpeg->scale_num = eighths_for(work, destination, color);
    jpeg->scale_denom = EIGHTHS;
    jpeg->out_color_space = jpeg->num_components == INKS ? JCS_CMYK
                            : color                      ? JCS_RGB
                                                         : JCS_GRAYSCALE;
    jpeg_start_decompress(jpeg);
    if (!epd_image_allocate_as(out, (int)jpeg->output_width, (int)jpeg->output_height, color,
                               work->err))
        return false;
    (jpeg->out_color_space == JCS_CMYK ? read_ink_rows
     : color                           ? read_color_rows
                                       : read_grey_rows)(work, out);

    /* These two kinds can end early without a warning. */
    if (work->ran_out && (jpeg_has_multiple_scans(jpeg) || jpeg->arith_code))
        return epd_fail_cut_short(work->err, "JPEG");
    return true;
}

bool epd_decode_jpeg(epd_image *out, epd_bytes head, FILE *rest, const epd_destination *destination,
                     epd_error *err)
{
    *out = (epd_image){0};
    job work = {
        .source = {head.data, head.length, do_nothing, fill_input, skip_input,
                   jpeg_resync_to_restart, do_nothing},
        .progress = {.progress_monitor = on_progress},
        .rest = rest,
        .err = err,
    };
    work.jpeg.client_data = &work;
    work.jpeg.err = jpeg_std_error(&work.errors);
    work.errors.error_exit = on_error;
    work.errors.emit_message = on_message;

    bool ok = read_picture(&work, destination, out);
    jpeg_destroy_decompress(&work.jpeg);
    ok = ok && epd_image_reorient(out, work.orientation, err);
    if (!ok)
        epd_image_free(out);
    return ok;
}
