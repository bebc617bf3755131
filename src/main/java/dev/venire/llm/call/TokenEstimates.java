package dev.venire.llm.call;

/** Estimates of token counts, for use before a provider has reported the real ones. */
public final class TokenEstimates {
    /** Roughly the tokens of one full-size image or one page of a PDF. */
    static final int PER_ATTACHMENT = 1_500;

    private static final int BYTES_PER_TOKEN = 4;

    private TokenEstimates() {}

    /** The most tokens that a text with this estimate can have, which is one for each byte. */
    public static long upperBound(int estimatedTokens) {
        return (long) estimatedTokens * BYTES_PER_TOKEN;
    }

    public static int estimate(int utf8Bytes) {
        return (utf8Bytes + BYTES_PER_TOKEN - 1) / BYTES_PER_TOKEN;
    }
}
