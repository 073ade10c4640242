/* Baseline JPEG with three full-size channels, which the smallest decoders read and which keeps
 * hard edges between colours. */
#include "format/jpeg.h"

#include <jpeglib.h>
#include <setjmp.h>

enum { CHUNK_SIZE = 16384 };

typedef struct {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    jmp_buf escape;
    epd_buffer *out;
    epd_error *err;
} job;

/* With a picture of ours and these settings, only memory can be lacking. */
static void on_error(j_common_ptr jpeg)
{
    job *work = jpeg->client_data;
    (void)epd_fail_memory(work->err);
    longjmp(work->escape, 1);
}

static boolean add_room(j_compress_ptr jpeg)
{
    job *work = jpeg->client_data;
    work->destination.next_output_byte = epd_buffer_extend(work->out, CHUNK_SIZE, work->err);
    work->destination.free_in_buffer = CHUNK_SIZE;
    if (!work->destination.next_output_byte)
        longjmp(work->escape, 1);
    return TRUE;
}

static void start_output(j_compress_ptr jpeg)
{
    add_room(jpeg);
}

static void end_output(j_compress_ptr jpeg)
{
    job *work = jpeg->client_data;
    work->out->length -= work->destination.free_in_buffer;
}

static bool write_picture(job *work, const epd_image *image, int quality)
{
    j_compress_ptr jpeg = &work->jpeg;
    if (setjmp(work->escape))
        return false;
    jpeg_create_compress(jpeg);
    jpeg->dest = &work->destination;
    jpeg->image_width = (JDIMENSION)image->width;
    jpeg->image_height = (JDIMENSION)image->height;
    jpeg->input_components = EPD_CHANNELS;
    jpeg->in_color_space = JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, quality, TRUE);
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(jpeg, TRUE);
    JSAMPROW row = jpeg->mem->alloc_large((j_common_ptr)jpeg, JPOOL_IMAGE,
                                          (size_t)image->width * EPD_CHANNELS);
    for (int y = 0; y < image->height; y++) {
        epd_image_read_rgb(image, y, row);
        jpeg_write_scanlines(jpeg, &row, 1);
    }
    jpeg_finish_compress(jpeg);
    return true;
}

bool epd_encode_jpeg(const epd_image *image, int quality, epd_buffer *out, epd_error *err)
{
    job work = {
        .destination = {.init_destination = start_output,
                        .empty_output_buffer = add_room,
                        .term_destination = end_output},
        .out = out,
        .err = err,
    };
    work.jpeg.client_data = &work;
    work.jpeg.err = jpeg_std_error(&work.errors);
    work.errors.error_exit = on_error;
    bool ok = write_picture(&work, image, quality);
    jpeg_destroy_compress(&work.jpeg);
    return ok;
}
