package dev.venire.offline.formats;

import com.google.protobuf.ByteString;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.v1.Reference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/**
 * Reads the reference files that a bundle names. A bundle is untrusted input, so no path or symbolic link may lead out
 * of it.
 *
 * @param bundle the folder that every file must be inside
 * @param base the folder that file names are resolved against
 */
record ReferenceFiles(Path bundle, Path base) {
    Reference read(String name) {
        Path file = locate(name);
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > Limits.MAX_MESSAGE_BYTES) {
                throw invalid(name, "is not a file of at most 16 MiB");
            }
            ByteString data = ByteString.copyFrom(Files.readAllBytes(file));
            Reference.Builder reference = Reference.newBuilder().setName(name);
            if (ReferenceMaterial.Attachment.mediaTypeOf(data).isPresent()) {
                return reference.setData(data).build();
            }
            String text = TextFile.read(file);
            if (text.indexOf('\0') >= 0) {
                throw invalid(name, "is not text, a PDF, or a PNG, JPEG, GIF or WebP image");
            }
            return reference.setText(text).build();
        } catch (IOException e) {
            throw invalid(
                    name, "cannot be read: " + TextFile.describeError(file, e).problem());
        }
    }

    private Path locate(String name) {
        try {
            Path path = base.resolve(name.replace('\\', '/')).toAbsolutePath().normalize();
            if (path.startsWith(bundle.toAbsolutePath().normalize())
                    && path.toRealPath().startsWith(bundle.toRealPath())) {
                return path;
            }
            throw invalid(name, "leads outside the bundle");
        } catch (IOException | InvalidPathException e) {
            throw invalid(name, "is not in " + base);
        }
    }

    private static InvalidInputException invalid(String name, String problem) {
        return new InvalidInputException("reference_file", InvalidInputException.quote(name) + " " + problem);
    }
}
