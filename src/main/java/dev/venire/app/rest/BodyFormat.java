package dev.venire.app.rest;

/** The formats of a REST request's or response's body. */
public enum BodyFormat {
    JSON("application/json"),
    HTML("text/html; charset=utf-8"),
    NDJSON("application/x-ndjson"),
    SERVER_SENT_EVENTS("text/event-stream");

    private final String contentType;

    BodyFormat(String contentType) {
        this.contentType = contentType;
    }

    String contentType() {
        return contentType;
    }
}
