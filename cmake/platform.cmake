# What Windows needs, and what a self-contained library needs.
if(MINGW)
  include_directories(BEFORE ${CMAKE_CURRENT_LIST_DIR}/mingw)
  add_compile_definitions(NOMINMAX NOGDI WIN32_LEAN_AND_MEAN)
  add_compile_options(-Wa,-mbig-obj)  # A folder compiled as one unit has very many sections.
endif()

if(SVD_SELF_CONTAINED)
  set(PKG_CONFIG_ARGN --static)
  find_package(Threads REQUIRED)  # A static oneTBB names it, but does not look for it.
  if(MINGW)
    add_link_options(-static)
  else()
    # oneTBB's threads outlive every call, so their code must never be unloaded.
    add_link_options(-static-libstdc++ -static-libgcc -pthread
                     LINKER:--gc-sections,--as-needed,--no-undefined,-z,nodelete,-z,relro,-z,now)
  endif()
endif()
