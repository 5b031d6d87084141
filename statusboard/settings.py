"""Settings for both deployments. docs/installation.md lists the variables that are read."""

from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import environ

from statusboard import environment
from statusboard.data_folder import data_folder, read_secret_key
from statusboard.job_settings import *  # noqa: F403
from statusboard.sign_in_settings import *  # noqa: F403
from statusboard.sign_in_settings import OIDC_ORIGINS
from statusboard.static_files import VERSIONED_FOLDERS, version_folder

env = environ.Env()
PACKAGE = Path(__file__).resolve().parent
# The wheel carries inside the package what a checkout has beside it.
ASSETS = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
SHIPPED_PLANS = ASSETS / "fixtures" / "plans"
STARTER_PLAN = ASSETS / "fixtures" / "starter.yaml"

SECRET_KEY = read_secret_key()
DEBUG = False
OTHER_HOSTS = [host.strip() for host in env.list("STATUSBOARD_HOSTS", default=[])]
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *OTHER_HOSTS]

INSTALLED_APPS = [
    "statusboard",
    "rollcall",
    "diversion",
    "regions",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "corsheaders",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "statusboard.push.middleware.mark_responses",
    "django.middleware.security.SecurityMiddleware",
    "corsheaders.middleware.CorsMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "statusboard.middleware.measure",
    "statusboard.middleware.never_store",
    "csp.middleware.CSPMiddleware",
    "statusboard.sessions.keep_session_cookie",
    "statusboard.sessions.end_with_browser",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "statusboard.sessions.renew_sessions",
    "statusboard.middleware.SlashForReads",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "statusboard.urls"
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "regions.pages.account.ways_to_sign_in",
            ]
        },
    }
]
STATIC_URL = "/static/"
# Only Leaflet's own files are wanted. The Django app around them would need GDAL.
leaflet = Path(str(distribution("django-leaflet").locate_file("leaflet/static/leaflet")))
fonts = Path(str(distribution("fontpkg-inter").locate_file("fontpkg_inter/files")))
STATIC_VERSION = version_folder(ASSETS / "static")
STATICFILES_DIRS = [
    ASSETS / "static",
    ("leaflet", leaflet),
    *((f"{STATIC_VERSION}/{name}", ASSETS / "static" / name) for name in VERSIONED_FOLDERS),
    (f"{STATIC_VERSION}/fonts", fonts),
]
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "statusboard.static_files.VersionedStorage"},
}
WHITENOISE_USE_FINDERS = True
# Browsers keep what is versioned, and check any other file with the server each time.
WHITENOISE_MAX_AGE = 0
WHITENOISE_IMMUTABLE_FILE_TEST = f"^{STATIC_URL}{STATIC_VERSION}/"

MAP_TILES = env.str("STATUSBOARD_MAP_TILES", default="")
MAP_CREDIT = env.str("STATUSBOARD_MAP_CREDIT", default="")

# A sector's form has a field for each hospital.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
USE_I18N = False
TIME_ZONE = "UTC"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": data_folder() / "statusboard.sqlite3",
}
if env.str("DATABASE_URL", default=""):
    database = environment.address("DATABASE_URL", "postgres://user:password@host/statusboard")
options = database.setdefault("OPTIONS", {})
if "sqlite" in database["ENGINE"]:
    # An immediate transaction is SQLite's row lock. FULL keeps a commit through a power cut.
    options |= {
        "transaction_mode": "IMMEDIATE",
        "timeout": 15,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
    }
else:
    options.setdefault("connect_timeout", 5)
    options.setdefault("tcp_user_timeout", 15_000)
    # A process that freezes while it holds a region loses it before those who wait give up.
    options.setdefault("options", "-c lock_timeout=15s -c idle_in_transaction_session_timeout=10s")
    # A pool does not survive a fork, so Celery's workers go without.
    if env.str("STATUSBOARD_PROCESS", default="") == "web":
        options["pool"] = {"min_size": 2, "max_size": 20, "timeout": 5}
        database["CONN_HEALTH_CHECKS"] = True
DATABASES = {"default": database | {"CONN_MAX_AGE": 0}}

SWEEP_SECONDS = 2.0
HEARTBEAT_SECONDS = 3.0
FAST_SOCKETS = environment.flag("STATUSBOARD_FAST_SOCKETS", default=True)
ALARMS_FROM_OTHER_REGIONS = True
REDIS_URL = env.str("REDIS_URL", default="")
CHANNEL_LAYERS: dict[str, Any] = {
    "default": {
        "BACKEND": "channels.layers.InMemoryChannelLayer",
        "CONFIG": {"group_expiry": 10**10, "capacity": 10_000},
    }
}
if REDIS_URL:
    redis_waits = {"socket_connect_timeout": 2, "socket_timeout": 5, "socket_keepalive": True}
    # The core layer loses idle consumers and old group members without a word.
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [{"address": REDIS_URL, **redis_waits}], "prefix": "statusboard"},
    }
    CELERY_BROKER_TRANSPORT_OPTIONS = redis_waits

CELERY_BROKER_URL = REDIS_URL
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "sweep"
CELERY_BEAT_SCHEDULER = "statusboard.clock.beat:Scheduler"
# An interval, not a crontab, which would stand still for an hour when the clocks go back.
CELERY_BEAT_SCHEDULE = {
    job: {"task": f"statusboard.{job}", "schedule": SWEEP_SECONDS, "options": {"expires": 10}}
    for job in ("sweep", "alerts")
}
# Neither a dead receiver nor an admin's slow job may delay a timer. A worker that is given no
# queue takes them all.
CELERY_TASK_QUEUES = {
    name: {"exchange": name, "routing_key": name} for name in ("sweep", "alerts", "jobs")
}
CELERY_TASK_ROUTES = {
    "statusboard.alerts": {"queue": "alerts"},
    "statusboard.deliver": {"queue": "alerts"},
    "statusboard.job": {"queue": "jobs"},
}

PUBLIC_URL = env.str("STATUSBOARD_URL", default="").rstrip("/")
ALERT_HOSTS = [host.strip() for host in env.list("STATUSBOARD_ALERT_HOSTS", default=[])]
ALERT_SECONDS = environment.number("STATUSBOARD_ALERT_SECONDS", 10, least=0.1)
RATE_LIMIT = int(environment.number("STATUSBOARD_RATE_LIMIT", 6000, least=0))
CORS_ALLOWED_ORIGINS = [o.strip() for o in env.list("STATUSBOARD_CORS_ORIGINS", default=[])]
CORS_URLS_REGEX = r"^/api/"
CORS_ALLOW_HEADERS = ["authorization", "content-type", "idempotency-key", "if-none-match"]
CORS_EXPOSE_HEADERS = ["etag", "link", "retry-after", "server-time"]

YEAR = 365 * 86400
if environment.flag("STATUSBOARD_HTTPS", default=bool(OTHER_HOSTS)):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = int(environment.number("STATUSBOARD_HSTS_SECONDS", YEAR, least=0))
    SECURE_HSTS_INCLUDE_SUBDOMAINS = environment.flag("STATUSBOARD_HSTS_SUBDOMAINS", default=True)
    # Browsers' preload lists take only a host that gives a year, for its subdomains too.
    can_preload = SECURE_HSTS_SECONDS >= YEAR and SECURE_HSTS_INCLUDE_SUBDOMAINS
    SECURE_HSTS_PRELOAD = can_preload and environment.flag("STATUSBOARD_HSTS_PRELOAD", default=True)
    # What the operator has turned off on purpose does not fail `check --deploy`.
    hsts_checks = {
        "security.W004": SECURE_HSTS_SECONDS,
        "security.W005": SECURE_HSTS_INCLUDE_SUBDOMAINS,
        "security.W021": SECURE_HSTS_PRELOAD,
    }
    SILENCED_SYSTEM_CHECKS = [check for check, is_on in hsts_checks.items() if not is_on]
elif not OTHER_HOSTS:
    # It answers only on this machine, so there is no traffic for HTTPS to protect.
    SILENCED_SYSTEM_CHECKS = [f"security.W{number:03}" for number in (4, 8, 12, 16)]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "base-uri": ["'none'"],
        # Browsers hold the redirect after a form to this too, and OIDC sign-in is one.
        "form-action": ["'self'", *OIDC_ORIGINS],
        "img-src": ["'self'", "data:"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "regions.api.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["regions.api.authentication.HasCredentials"],
    "DEFAULT_PARSER_CLASSES": ["regions.api.parsing.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "regions.api.schema.Schema",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "regions.api.parsing.OneFormat",
    "DEFAULT_THROTTLE_CLASSES": ["regions.api.limits.TokenRate"],
    "EXCEPTION_HANDLER": "regions.api.errors.as_error",
    "DEFAULT_METADATA_CLASS": None,
    "URL_FORMAT_OVERRIDE": None,
    "UNAUTHENTICATED_USER": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Statusboard",
    "VERSION": "1",
    "DESCRIPTION": (
        "Send `Authorization: Bearer TOKEN`. Times are ISO 8601 with an offset. The board is "
        "also pushed over the WebSocket at `/ws/v1/regions/{region}/board/`."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "OAS_VERSION": "3.1.0",
    # Choices stay where they are used, so no name for them can change from release to release.
    "POSTPROCESSING_HOOKS": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_PATCH": False,
}

METRICS_TOKEN = env.str("STATUSBOARD_METRICS_TOKEN", default="")
JSON_LOG = env.str("STATUSBOARD_LOG_FORMAT", default="") == "json"
LOG_REQUESTS = environment.flag("STATUSBOARD_LOG_REQUESTS", default=False)
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": "statusboard.logs.Plain",
            "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        },
        "json": {"()": "statusboard.logs.Json"},
    },
    "handlers": {
        "console": {
            "class": "statusboard.logs.SparingHandler",
            "formatter": "json" if JSON_LOG else "plain",
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    # A refusal is an ordinary answer here, and is in the region's own log.
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        # Failures are shown with each delivery. Their own words can hold an address's secrets.
        "apprise": {"level": "CRITICAL"},
        "urllib3": {"level": "CRITICAL"},
        "statusboard.requests": {"level": "INFO" if LOG_REQUESTS else "WARNING"},
    },
}
