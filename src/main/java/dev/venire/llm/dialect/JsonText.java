package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.primitives.Bytes;
import com.google.protobuf.ByteString;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.support.input.Unicode;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * Builds a piece of a request body as text. A JSON library cannot do this, because a shared prompt prefix ends in the
 * middle of a JSON string. Long texts are encoded in slices, so that only the result is ever whole.
 */
final class JsonText {
    /** Python writes NaN into JSON, and a cost of NaN must not lose a reply that has been paid for. */
    static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    /** A multiple of three, so that base64 pads only the last slice. */
    private static final int SLICE_LENGTH = 48 * 1024;

    private final StringBuilder json;
    private final List<byte[]> encoded = new ArrayList<>(1);

    JsonText(int expectedLength) {
        json = new StringBuilder(Math.min(expectedLength, 2 * SLICE_LENGTH));
    }

    static JsonText sizedFor(PromptPrefix prefix) {
        return new JsonText(prefix.estimatedTokens() * 9 / 2);
    }

    /** Appends JSON syntax without escaping it, so it must never be given text from a user. */
    JsonText raw(Object syntax) {
        json.append(syntax);
        return this;
    }

    /** Appends text, escaped for the inside of a JSON string, without quotes around it. */
    JsonText escaped(String text) {
        for (String slice : Unicode.slices(text, SLICE_LENGTH)) {
            json.append(JsonStringEncoder.getInstance().quoteAsString(slice));
            encodeIfLong();
        }
        return this;
    }

    /** Appends the instructions as the start of the user's text, for a model that takes no system message. */
    JsonText leadingInstructions(PromptPrefix prefix) {
        return escaped(prefix.instructions()).escaped("\n\n");
    }

    JsonText base64(ByteString data) {
        for (int start = 0; start < data.size(); start += SLICE_LENGTH) {
            ByteString slice = data.substring(start, Math.min(data.size(), start + SLICE_LENGTH));
            json.append(Base64.getEncoder().encodeToString(slice.toByteArray()));
            encodeIfLong();
        }
        return this;
    }

    byte[] bytes() {
        encoded.add(json.toString().getBytes(UTF_8));
        return encoded.size() == 1 ? encoded.get(0) : Bytes.concat(encoded.toArray(byte[][]::new));
    }

    private void encodeIfLong() {
        if (json.length() >= SLICE_LENGTH) {
            encoded.add(json.toString().getBytes(UTF_8));
            json.setLength(0);
        }
    }
}
