package dev.venire.rubric.chat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/**
 * An image, a document or a recording in a message.
 *
 * @param name its kind and its number in the conversation, such as {@code image 2}
 * @param base64 its bytes, which are decoded only if judges need them; empty for a URL, a path or a placeholder
 */
public record Attachment(String name, String base64) {
    private static final String BASE64_MARKER = ";base64,";

    /** The places in a content block where OpenAI, Hugging Face and Inspect put a data URL. */
    private static final List<String> DATA_URL_PLACES = List.of(
            "/image_url/url",
            "/image_url",
            "/image",
            "/image/bytes",
            "/url",
            "/file/file_data",
            "/file_data",
            "/document");

    /** The places where Anthropic, MCP and Hugging Face put bare base64. */
    private static final List<String> BASE64_PLACES = List.of("/source/data", "/data", "/base64");

    static Attachment of(String name, JsonNode block) {
        for (String place : DATA_URL_PLACES) {
            String url = block.at(place).asText("");
            if (url.startsWith("data:") && url.contains(BASE64_MARKER)) {
                return new Attachment(name, url.substring(url.indexOf(BASE64_MARKER) + BASE64_MARKER.length()));
            }
        }
        return new Attachment(
                name,
                BASE64_PLACES.stream()
                        .map(block::at)
                        .filter(JsonNode::isTextual)
                        .map(JsonNode::asText)
                        .findFirst()
                        .orElse(""));
    }

    /** Returns nothing if the message did not hold the bytes, or they are not valid base64. */
    public Optional<ByteString> data() {
        try {
            return Optional.of(UnsafeByteOperations.unsafeWrap(
                            Base64.getMimeDecoder().decode(base64)))
                    .filter(bytes -> !bytes.isEmpty());
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }
}
