"""A test case that writes to a served hub with tokens."""

import json

from .programs import EXAMPLE, Case
from .servers import fetch, serving


class Writing(Case):
    def setUp(self):
        super().setUp()
        self.store.run("import", EXAMPLE)
        self.admin = self.token("root", "--admin")
        self.base = self.enterContext(serving(self.store))

    def token(self, *arguments):
        return self.store.out("token", "create", *arguments).strip()

    def send(self, method, path, body=None, token=None, **headers):
        """As the admin unless another token is given, or "" for none. A dictionary goes as JSON."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token != "":
            headers["Authorization"] = f"Bearer {token or self.admin}"
        if body is not None:
            is_json = isinstance(body, dict)
            headers.setdefault("Content-Type", "application/json" if is_json else "text/turtle")
            body = json.dumps(body) if is_json else body
        url = path if path.startswith("http") else self.base + path
        return fetch(url, method, body.encode() if isinstance(body, str) else body, headers)

    def assert_status(self, reply, status, words=""):
        self.assertEqual(reply.status, status, reply.body)
        self.assertIn(words.encode(), reply.body)
        return reply
