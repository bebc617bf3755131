package dev.venire.llm.limit;

/** What a call expects to use, and its place in the queue. */
public record PermitRequest(Priority priority, int tokens, double dollars) {}
