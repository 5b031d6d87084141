"""An OpenID provider on loopback, which signs in whoever `person` says."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

CLIENT, SECRET = "statusboard", "a secret that is long enough for signing"


class IdentityProvider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url, self.person = f"http://127.0.0.1:{self.server_port}", {}
        self.settings = {
            "STATUSBOARD_OIDC_ISSUER": self.url,
            "STATUSBOARD_OIDC_CLIENT_ID": CLIENT,
            "STATUSBOARD_OIDC_CLIENT_SECRET": SECRET,
            "STATUSBOARD_OIDC_NAME": "County ID",
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        address, url = urlsplit(self.path), self.server.url
        if address.path == "/authorization":
            query = dict(parse_qsl(address.query))
            back = urlencode({"code": "granted", "state": query["state"]})
            self.answer({}, 302, Location=f"{query['redirect_uri']}?{back}")
        elif address.path == "/userinfo":
            self.answer(self.server.person)
        else:
            endpoints = {
                f"{n}_endpoint": f"{url}/{n}" for n in ("authorization", "token", "userinfo")
            }
            self.answer({"issuer": url, "jwks_uri": f"{url}/keys", **endpoints})

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if (form["client_secret"], form["code"]) != (
            SECRET,
            "granted",
        ) or "code_verifier" not in form:
            return self.answer({"error": "invalid_grant"}, 400)
        claims = {"iss": self.server.url, "aud": CLIENT, "exp": time.time() + 600}
        token = jwt.encode(claims | self.server.person, SECRET)
        return self.answer({"access_token": "opaque", "id_token": token})

    def log_message(self, *arguments):
        pass
