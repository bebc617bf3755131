"""The Java runtime that venire-server runs on."""

from pathlib import Path

JAVA_HOME = Path(__file__).resolve().parent / "java"
