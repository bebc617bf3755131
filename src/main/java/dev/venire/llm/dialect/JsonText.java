package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.protobuf.ByteString;
import dev.venire.llm.call.PromptPrefix;
import java.util.Base64;

/**
 * Builds a piece of a request body as text. A JSON library cannot do this, because a shared prompt prefix ends in the
 * middle of a JSON string.
 */
final class JsonText {
    /** Python writes NaN into JSON, and a cost of NaN must not lose a reply that has been paid for. */
    static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private final StringBuilder json;

    JsonText(int expectedLength) {
        json = new StringBuilder(expectedLength);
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
        json.append(JsonStringEncoder.getInstance().quoteAsString(text));
        return this;
    }

    /** Appends the instructions as the start of the user's text, for a model that takes no system message. */
    JsonText leadingInstructions(PromptPrefix prefix) {
        return escaped(prefix.instructions()).escaped("\n\n");
    }

    JsonText base64(ByteString data) {
        return raw(Base64.getEncoder().encodeToString(data.toByteArray()));
    }

    byte[] bytes() {
        return json.toString().getBytes(UTF_8);
    }
}
