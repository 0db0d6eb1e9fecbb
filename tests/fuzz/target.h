#pragma once

#include <cstddef>
#include <cstdint>

// Each target defines this. It stops the process if the input shows a fault.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);
