"""The HTTP side: routes, access, limits, metrics and the OpenAPI document."""
