"""A push service on loopback, together with the browsers that subscribe to it.

It checks each request as RFC 8030 and RFC 8292 ask, and decrypts it as a browser would (RFC 8291).
None of that uses the libraries that the server sends with.
"""

import json
import re
import secrets
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode

import jwt
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from tests.support.receivers import Receiver

MOST_BYTES = 4096
DAY = 86400


def encode(raw):
    return urlsafe_b64encode(raw).decode().rstrip("=")


def public_key_from(raw):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), raw)


class Subscriber:
    """One browser's subscription. `received` holds what it has decrypted."""

    def __init__(self, service_url, server_key):
        self.path = f"/{secrets.token_urlsafe(24)}"
        self.endpoint = service_url + self.path
        self.server_key = server_key
        self.private_key = ec.generate_private_key(ec.SECP256R1())
        self.public_key = self.private_key.public_key().public_bytes(
            Encoding.X962, PublicFormat.UncompressedPoint
        )
        self.auth = secrets.token_bytes(16)
        self.keys = {"p256dh": encode(self.public_key), "auth": encode(self.auth)}
        self.received = []

    def as_json(self, **changes):
        return json.dumps({"endpoint": self.endpoint, "keys": self.keys} | changes)

    def decrypt(self, body):
        salt = body[:16]
        key_end = 21 + body[20]
        sender_key = body[21:key_end]
        shared = self.private_key.exchange(ec.ECDH(), public_key_from(sender_key))
        info = b"WebPush: info\0" + self.public_key + sender_key
        material = HKDF(SHA256(), 32, self.auth, info).derive(shared)
        key = HKDF(SHA256(), 16, salt, b"Content-Encoding: aes128gcm\0").derive(material)
        nonce = HKDF(SHA256(), 12, salt, b"Content-Encoding: nonce\0").derive(material)
        record = AESGCM(key).decrypt(nonce, body[key_end:], None).rstrip(b"\0")
        assert record.endswith(b"\2")
        return json.loads(record[:-1])


class PushService(Receiver):
    """It answers a valid push with `status`, and hands it on if that is 201."""

    def __init__(self):
        super().__init__()
        self.status = 201
        self.subscribers = {}

    def subscribe(self, server_key):
        subscriber = Subscriber(self.url, server_key)
        self.subscribers[subscriber.path] = subscriber
        return subscriber

    def unsubscribe(self, subscriber):
        del self.subscribers[subscriber.path]

    def answer(self, call):
        subscriber = self.subscribers.get(call.path)
        if subscriber is None:
            return 410
        if not self._is_signed_for(subscriber, call.headers.get("Authorization", "")):
            return 403
        if "TTL" not in call.headers or call.headers.get("Content-Encoding") != "aes128gcm":
            return 400
        if len(call.body) > MOST_BYTES:
            return 413
        if self.status == 201:
            subscriber.received.append(subscriber.decrypt(call.body))
        return self.status

    def _is_signed_for(self, subscriber, authorization):
        match = re.fullmatch(r"vapid t=(\S+), ?k=(\S+)", authorization)
        if not match or match[2] != subscriber.server_key:
            return False
        key = public_key_from(urlsafe_b64decode(f"{subscriber.server_key}="))
        try:
            claims = jwt.decode(
                match[1], key, ["ES256"], audience=self.url, options={"require": ["exp", "sub"]}
            )
        except jwt.InvalidTokenError:
            return False
        has_contact = claims["sub"].startswith(("mailto:", "https://"))
        return has_contact and claims["exp"] <= time.time() + DAY
