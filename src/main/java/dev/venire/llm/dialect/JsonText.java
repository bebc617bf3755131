package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import dev.venire.llm.call.PromptPrefix;
import java.util.Base64;

/** Writes request bodies as text, because a shared prefix ends in the middle of a JSON string. */
final class JsonText {
    static final ObjectMapper MAPPER = new ObjectMapper();

    private final StringBuilder json;

    JsonText(int expectedLength) {
        json = new StringBuilder(expectedLength);
    }

    static JsonText sizedFor(PromptPrefix prefix) {
        return new JsonText(prefix.estimatedTokens() * 9 / 2);
    }

    /** Appends JSON syntax of our own. */
    JsonText raw(Object syntax) {
        json.append(syntax);
        return this;
    }

    /** Appends text as the inside of a string. */
    JsonText text(String text) {
        json.append(JsonStringEncoder.getInstance().quoteAsString(text));
        return this;
    }

    JsonText base64(ByteString data) {
        return raw(Base64.getEncoder().encodeToString(data.toByteArray()));
    }

    byte[] bytes() {
        return json.toString().getBytes(UTF_8);
    }
}
