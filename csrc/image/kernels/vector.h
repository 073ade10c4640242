/* Whether this build has vector kernels, and for which instructions. */
#ifndef EPD_IMAGE_KERNELS_VECTOR_H
#define EPD_IMAGE_KERNELS_VECTOR_H

#if defined(__SSE2__)
#define EPD_VECTOR_SSE2
#elif __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#define EPD_VECTOR_NONE
#elif defined(__ARM_NEON)
#define EPD_VECTOR_NEON
#elif defined(__arm__) && defined(__ARM_FP) && !defined(__clang__)
/* 32-bit Raspberry Pi OS builds for the Pi Zero's ARMv6, yet mostly runs on boards with NEON. */
#define EPD_VECTOR_NEON
#define EPD_VECTOR_ASK_PROCESSOR
#else
#define EPD_VECTOR_NONE
#endif

#endif
