// Stands before Windows' own header, which oneTBB includes, to take back two everyday words.
#pragma once

#ifdef _WIN32
#pragma GCC system_header

#include_next <windows.h>

#undef near
#undef far
#undef NEAR
#undef FAR
#define NEAR
#define FAR
#endif
