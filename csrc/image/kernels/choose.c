#include "image/kernels/kernels.h"

const epd_kernel_set *epd_kernels(void)
{
    return &epd_plain_kernels;
}
