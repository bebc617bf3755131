package dev.venire.support.json;

import com.google.common.hash.Funnels;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Message;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Hashes protobuf messages. The hashes are stored, so they must never change. */
public final class MessageHash {
    private MessageHash() {}

    /** The SHA-256 of the deterministic encoding, in which the order of a map's keys does not matter. */
    public static HashCode of(Message message) {
        Hasher hasher = Hashing.sha256().newHasher();
        CodedOutputStream out = CodedOutputStream.newInstance(Funnels.asOutputStream(hasher));
        out.useDeterministicSerialization();
        try {
            message.writeTo(out);
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return hasher.hash();
    }
}
