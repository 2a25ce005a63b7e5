# Run by CPack on the staged files. Debian wants two changelogs, and keeps them and man pages
# compressed.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
set(documents ${share}/doc/libsvd)

file(APPEND ${documents}/copyright "On Debian it is also in /usr/share/common-licenses/GPL-2.\n")

set(signature ${CPACK_PACKAGE_CONTACT})
if(NOT signature MATCHES "<.*>")
  string(APPEND signature " <>")
  file(WRITE ${share}/lintian/overrides/libsvd "\
# This package was built without SVD_CONTACT, so it has no address to give.
libsvd: malformed-contact Maintainer *
libsvd: bogus-mail-host-in-debian-changelog *
")
endif()

file(COPY_FILE ${documents}/CHANGELOG.md ${documents}/changelog)
string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${documents}/changelog.Debian "\
libsvd (${CPACK_PACKAGE_VERSION}-${CPACK_DEBIAN_PACKAGE_RELEASE}) unstable; urgency=medium

  * Packaged from libsvd's source. Its changes are in changelog.gz.

 -- ${signature}  ${date}
")

file(GLOB_RECURSE pages ${share}/man/*.1)
execute_process(COMMAND gzip -9n ${pages} ${documents}/changelog ${documents}/changelog.Debian
                COMMAND_ERROR_IS_FATAL ANY)
