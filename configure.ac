AC_INIT([sheaf], [0.2.0])
AC_CONFIG_SRCDIR([lib/base/status.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

dnl Warnings are probed into a variable of their own, so that CFLAGS stays the user's.
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])],
              [], [enable_werror=no])
WARNING_CFLAGS=
user_cflags=$CFLAGS
for flag in -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings; do
  AC_MSG_CHECKING([whether $CC accepts $flag])
  CFLAGS="$user_cflags -Werror $flag"
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])],
                    [accepted=yes; WARNING_CFLAGS="$WARNING_CFLAGS $flag"], [accepted=no])
  AC_MSG_RESULT([$accepted])
done
CFLAGS=$user_cflags
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

dnl sheaf.fcgi links only CORE and FCGI: as CGI, it starts once for each request.
PKG_CHECK_MODULES([CORE], [libxml-2.0 sqlite3 >= 3.35 serd-0 libzstd zlib libutf8proc
                           libpcre2-8 libmd jansson libxslt libexslt])
dnl Under clang, serd's header uses an extension that -Wpedantic warns of.
CORE_CFLAGS=$(echo " $CORE_CFLAGS" | sed 's, -I\(/[[^ ]]*/serd-0\), -isystem \1,')
PKG_CHECK_VAR([ISO_CODES_PREFIX], [iso-codes], [prefix], [], [ISO_CODES_PREFIX=/usr])
PKG_CHECK_MODULES([TOOL], [libcurl >= 7.85 gumbo libmicrohttpd >= 0.9.71])
PKG_CHECK_MODULES([FCGI], [fcgi])

dnl Those flags may bring in GNU libiconv's header, whose functions are not in the C library.
user_cppflags=$CPPFLAGS
CPPFLAGS="$CPPFLAGS $CORE_CFLAGS $TOOL_CFLAGS"
AC_CHECK_DECL([libiconv_open], [CORE_LIBS="$CORE_LIBS -liconv"], [], [[#include <iconv.h>]])
CPPFLAGS=$user_cppflags

AC_ARG_WITH([mariadb], [AS_HELP_STRING([--without-mariadb], [leave out the import from HUBzero])],
            [], [with_mariadb=check])
have_mariadb=no
AS_IF([test "$with_mariadb" != no],
      [PKG_CHECK_MODULES([MARIADB], [libmariadb], [have_mariadb=yes; AC_DEFINE([HAVE_MARIADB])],
                         [test "$with_mariadb" = check || AC_MSG_ERROR([libmariadb is missing])])])

AC_ARG_WITH([rabbitmq], [AS_HELP_STRING([--without-rabbitmq], [leave out workers and the change feed])],
            [], [with_rabbitmq=check])
have_rabbitmq=no
AS_IF([test "$with_rabbitmq" != no],
      [PKG_CHECK_MODULES([RABBITMQ], [librabbitmq >= 0.10], [have_rabbitmq=yes; AC_DEFINE([HAVE_RABBITMQ])],
                         [test "$with_rabbitmq" = check || AC_MSG_ERROR([librabbitmq is missing])])])
AM_CONDITIONAL([HAVE_RABBITMQ], [test "$have_rabbitmq" = yes])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([$PACKAGE_STRING is configured:

  prefix              $prefix
  compiler            $CC $CFLAGS
  warnings as errors  $enable_werror
  HUBzero import      $have_mariadb
  workers and feed    $have_rabbitmq
  unit tests          $have_cmocka
])
