#if defined(__unix__) || defined(__APPLE__)
#define HAS_POSIX
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#elif defined(_WIN32)
#define __USE_MINGW_ANSI_STDIO 1
#endif
