package dev.venire.app.rest;

/** How messages stand in the body of a REST call. */
public enum BodyFormat {
    JSON("application/json"),
    HTML("text/html; charset=utf-8"),
    LINES("application/x-ndjson"),
    SERVER_SENT_EVENTS("text/event-stream");

    private final String contentType;

    BodyFormat(String contentType) {
        this.contentType = contentType;
    }

    String contentType() {
        return contentType;
    }
}
