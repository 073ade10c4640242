#include <sys/auxv.h>

#include "image/kernels/kernels.h"
#include "image/kernels/vector.h"

const epd_kernel_set *epd_kernels(void)
{
#if defined(EPD_VECTOR_NONE)
    return &epd_plain_kernels;
#elif defined(EPD_VECTOR_ASK_PROCESSOR)
    enum { HAS_NEON = 1 << 12 }; /* C libraries differ in their name for this */
    return getauxval(AT_HWCAP) & HAS_NEON ? &epd_vector_kernels : &epd_plain_kernels;
#else
    return &epd_vector_kernels;
#endif
}
