"""Routes that take a file, as multipart/form-data."""

import hashlib
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from diversion.api.inputs import Body
from regions.api.base import Strict, Text
from regions.api.parsing import TooLarge
from regions.files.text import too_large
from statusboard.api.base import AdminView


@extend_schema_field(OpenApiTypes.BINARY)
class File(serializers.FileField):
    pass


class Pairs(serializers.ListField):
    """The field is repeated, each time like NAME=VALUE."""

    child = Text(max_length=400)

    def to_internal_value(self, data: Any) -> Any:
        pairs = [text.rpartition("=") for text in super().to_internal_value(data)]
        if not all(sign for _, sign, _ in pairs):
            raise serializers.ValidationError("Write each as NAME=VALUE.")
        return {name.strip(): value.strip() for name, _, value in pairs}


class WithFile(Body):
    file = File(max_length=255)


class UploadView(AdminView):
    parser_classes = [MultiPartParser]

    def upload(self, shape: type[Strict], largest: int) -> dict[str, Any]:
        """With the file as its `name` and `data`, and a `digest` for telling repeats."""
        data: Any = self.request.data
        lists = [name for name, field in shape().fields.items() if isinstance(field, Pairs)]
        given = self.read(
            shape, {name: data.getlist(name) if name in lists else data[name] for name in data}
        )
        if file := given.pop("file", None):
            if file.size > largest:
                raise TooLarge(str(too_large("The file", largest)))
            given |= {"name": file.name, "data": file.read()}
            given["digest"] = hashlib.sha256(given["data"]).hexdigest()
        return given
