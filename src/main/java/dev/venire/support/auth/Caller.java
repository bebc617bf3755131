package dev.venire.support.auth;

/**
 * The authenticated caller. Request ids are unique per caller, and a caller sees only its own grades and batches.
 *
 * @param owner a prefix of the hash of the caller's API key, or empty on a server without keys
 */
public record Caller(String owner) {
    public static final Caller ANONYMOUS = new Caller("");
}
