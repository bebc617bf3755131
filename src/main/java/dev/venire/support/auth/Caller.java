package dev.venire.support.auth;

/**
 * Whose ids these are.
 *
 * @param owner stands for the caller's key; empty on a server without keys
 * @param batchId empty outside a batch
 */
public record Caller(String owner, String batchId) {
    public static final Caller ANONYMOUS = new Caller("", "");
}
