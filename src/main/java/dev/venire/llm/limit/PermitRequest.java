package dev.venire.llm.limit;

/** A request for a permit to make one call: its priority, and its estimated tokens and cost. */
public record PermitRequest(Priority priority, int tokens, double dollars) {}
