package dev.venire.rubric.contract;

import com.google.protobuf.ByteString;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** A reference that comes with the task, for judges to consult. */
public sealed interface ReferenceMaterial {
    String name();

    /** Text, which every judge sees. */
    record Text(String name, String text) implements ReferenceMaterial {}

    /** An image or a PDF, which only some judges can see. */
    record Attachment(String name, String mediaType, ByteString data) implements ReferenceMaterial {
        private static final String PDF = "application/pdf";

        public boolean isPdf() {
            return mediaType.equals(PDF);
        }

        /** Detects a file's media type from its first bytes. It is empty unless judges can be shown that type. */
        public static Optional<String> mediaTypeOf(ByteString data) {
            String head = data.substring(0, Math.min(12, data.size())).toString(StandardCharsets.ISO_8859_1);
            if (head.startsWith("\211PNG")) {
                return Optional.of("image/png");
            } else if (head.startsWith("\377\330\377")) {
                return Optional.of("image/jpeg");
            } else if (head.startsWith("GIF87a") || head.startsWith("GIF89a")) {
                return Optional.of("image/gif");
            } else if (head.startsWith("RIFF") && head.endsWith("WEBP")) {
                return Optional.of("image/webp");
            }
            return head.startsWith("%PDF-") ? Optional.of(PDF) : Optional.empty();
        }
    }
}
