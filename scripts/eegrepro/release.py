"""The package's version, which stored features and tables record."""

VERSION = "0.2.0"
