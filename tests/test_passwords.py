"""A password goes only to the origin that it was given for."""

import base64
import os

from support.crawling import map_page, site
from support.programs import Case
from support.repository import Repository, replying
from support.servers import scripted, self_signed

ENTRY = "login me password secret\n"


def by_name(server):
    return server.url.replace("127.0.0.1", "localhost")


class Passwords(Case):
    def setUp(self):
        super().setUp()
        self.certificate, self.tls = self_signed(self.folder)

    def serve(self, script=None, tls=False):
        """A server whose `seen` holds each "USER:PASSWORD" that came, or None."""
        script, seen = script or Repository(3), set()

        def note(request):
            sent = request.headers["Authorization"]
            seen.add(sent and base64.b64decode(sent.removeprefix("Basic ")).decode())
            script(request)

        server = self.enterContext(scripted(note, self.tls if tls else None))
        server.seen = seen
        return server

    def redirect_to(self, url, tls=False):
        return self.serve(lambda request: request.reply("", 302, Location=url + request.path), tls)

    def with_netrc(self, netrc, *arguments, status=0):
        (self.folder / ".netrc").write_text(netrc)
        environment = {**os.environ, "HOME": str(self.folder)}
        return self.store.run(
            *arguments, "--ca-file", self.certificate, env=environment, status=status
        ).stderr

    def test_one_that_breaks_the_url_is_not_shown(self):
        url = self.serve().url.replace("//", "//me:sec/ret@")
        self.assertNotIn("sec", self.store.fails("harvest", url, status=2))

    def test_one_in_the_url_follows_a_redirect_only_on_its_own_origin(self):
        other = self.serve()

        def script(request):
            is_new = request.route == "/new"
            target = other.url + request.path if is_new else "/new" + request.path[1:]
            request.reply("", 302, Location=target)

        home = self.serve(script)
        said = self.with_netrc("", "harvest", home.url.replace("//", "//me:secret@") + "/")
        self.assertEqual((home.seen, other.seen), ({"me:secret"}, {None}))
        self.assertNotIn("secret", said + self.store.out("status", "--json"))
        self.assertEqual(len(self.store.items()), 3)

    def test_one_from_netrc_follows_no_redirect_to_http_or_another_port(self):
        for from_tls, to_tls in (True, False), (True, True), (False, False):
            other = self.serve(tls=to_tls)
            home = self.redirect_to(other.url, from_tls)
            self.with_netrc("machine 127.0.0.1 " + ENTRY, "harvest", home.url)
            self.assertEqual((home.seen, other.seen), ({"me:secret"}, {None}))

    def test_another_host_gets_its_own_only_over_https(self):
        for tls, expected in (True, "me:secret"), (False, None):
            other = self.serve(tls=tls)
            home = self.redirect_to(by_name(other))
            self.with_netrc("machine localhost " + ENTRY, "harvest", home.url)
            self.assertEqual((home.seen, other.seen), ({None}, {expected}))

    def test_a_refusal_names_the_entry_that_would_be_sent(self):
        other = self.serve(replying("", 401))
        home = self.redirect_to(other.url, tls=True)
        said = self.with_netrc("machine 127.0.0.1 " + ENTRY, "harvest", home.url, status=1)
        self.assertIn(f'add an entry for "machine {other.url}"', said)
        self.assertEqual(other.seen, {None})
        self.with_netrc(f"machine {other.url} {ENTRY}", "harvest", home.url, status=1)
        self.assertIn("me:secret", other.seen)

    def test_the_default_entry_goes_nowhere(self):
        server = self.serve(replying("", 401), tls=True)
        for command in "harvest", "crawl", "validate":
            said = self.with_netrc("default " + ENTRY, command, server.url, status=1)
            self.assertIn("the default entry in ~/.netrc is never used", said)
        self.assertEqual(server.seen, {None})

    def test_a_crawl_takes_none_along_a_link_to_http(self):
        other = self.serve(site({"/b": map_page()}))
        home = self.serve(site({"/": map_page(other.url + "/b#a")}), tls=True)
        options = "--delay", 0, "--allow-host", "127.0.0.1"
        self.with_netrc("machine 127.0.0.1 " + ENTRY, "crawl", home.url + "/", *options)
        self.assertEqual((home.seen, other.seen), ({"me:secret"}, {None}))

    def test_a_member_of_a_list_gets_none_in_the_clear(self):
        plain, secure = (self.serve(site({"/": "<title>T</title>"}), tls) for tls in (False, True))
        self.store.run("list", "create", "l")
        self.store.run("list", "add", "l", plain.url + "/", secure.url + "/")
        self.with_netrc("machine 127.0.0.1 " + ENTRY, "list", "fetch", "l", "--delay", 0)
        self.assertEqual((plain.seen, secure.seen), ({None}, {"me:secret"}))

    def test_the_validator_sends_it_with_every_request(self):
        server = self.serve(replying("<html/>"))
        self.with_netrc("machine 127.0.0.1 " + ENTRY, "validate", server.url, status=None)
        self.assertEqual(server.seen, {"me:secret"})

    def test_a_fault_in_netrc_is_named_without_its_text(self):
        said = self.with_netrc('machine h\npassword "secret\n', "harvest", self.serve().url)
        self.assertIn(".netrc:2: a quote is not closed", said)
        self.assertNotIn("secret", said)
