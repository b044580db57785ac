add_library(abi_layouts OBJECT layouts.c)
target_link_libraries(abi_layouts PRIVATE knurl::render)

# An x86 compiler can lay structures out as both kinds of 32-bit target do.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|i.86)$" AND CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    set(compile ${CMAKE_C_COMPILER} -std=c11 -pedantic-errors -ffreestanding -fsyntax-only -m32
        -I${PROJECT_SOURCE_DIR}/include -idirafter ${Vulkan_INCLUDE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/layouts.c)
    add_test(NAME abi_i386 COMMAND ${compile})
    add_test(NAME abi_aligned_32 COMMAND ${compile} -malign-double)
    set_tests_properties(abi_i386 abi_aligned_32 PROPERTIES LABELS abi)
endif()
