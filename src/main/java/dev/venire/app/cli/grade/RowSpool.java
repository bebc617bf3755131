package dev.venire.app.cli.grade;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.ExtensionRegistryLite;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A temporary file of parsed rows. It lets a run grade and upload its rows without parsing the input again and without
 * holding the rows in memory. Once all rows are added, any thread may read them.
 */
final class RowSpool implements AutoCloseable {
    private static final int NOT_SHARED = -1;

    private final Path folder;
    private final List<Contract> sharedContracts;
    private final Map<Contract, Integer> contractIndexes = new HashMap<>();
    private final FileChannel channel;
    private final CodedOutputStream out;

    /** Row {@code i} takes the bytes from offset {@code i} to offset {@code i + 1}. */
    private final List<Long> offsets = new ArrayList<>(List.of(0L));

    /**
     * Creates the file on the disk of the results folder, because the system's temporary folder is often held in
     * memory. The results folder itself is not created, since the input may yet be refused. On Unix the file is
     * unlinked as it is opened, so a killed run leaves nothing behind.
     *
     * @param sharedContracts contracts that many rows carry. A row stores only an index to one, since a contract can
     *     hold megabytes of attachments.
     */
    RowSpool(Path folder, Collection<Contract> sharedContracts) {
        this.folder = folder;
        this.sharedContracts = List.copyOf(sharedContracts);
        for (int i = 0; i < sharedContracts.size(); i++) {
            contractIndexes.put(this.sharedContracts.get(i), i);
        }
        Path existing = folder.toAbsolutePath();
        while (!Files.isDirectory(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        try {
            channel = FileChannel.open(Files.createTempFile(existing, ".rows", ".tmp"), READ, WRITE, DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
        out = CodedOutputStream.newInstance(Channels.newOutputStream(channel), 1 << 16);
    }

    void add(Row<GradeRequest> row) {
        GradeRequest request = row.value();
        int contract = contractIndexes.getOrDefault(request.getContract(), NOT_SHARED);
        try {
            out.writeSInt32NoTag(contract);
            out.writeMessageNoTag(
                    contract == NOT_SHARED
                            ? request
                            : request.toBuilder().clearContract().build());
            writeText(row.origin());
            if (row.problem() != null) {
                writeText(row.problem().location());
                writeText(row.problem().problem());
            }
            out.flush();
            offsets.add(channel.position());
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }

    Row<GradeRequest> get(int index) {
        try {
            CodedInputStream in = CodedInputStream.newInstance(read(offsets.get(index), offsets.get(index + 1)));
            // A row with metadata nested past protobuf's default limit must still reach the validator that rejects it.
            in.setRecursionLimit(Integer.MAX_VALUE);
            int contract = in.readSInt32();
            GradeRequest.Builder request = GradeRequest.newBuilder();
            in.readMessage(request, ExtensionRegistryLite.getEmptyRegistry());
            if (contract != NOT_SHARED) {
                request.setContract(sharedContracts.get(contract));
            }
            Row<GradeRequest> row = Row.of(request.build()).withOrigin(readText(in));
            return in.isAtEnd() ? row : row.withProblem(new InvalidInputException(readText(in), readText(in)));
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }

    /** Writes each char as a number. A message may quote half of a surrogate pair, which UTF-8 cannot hold. */
    private void writeText(String text) throws IOException {
        out.writeUInt32NoTag(text.length());
        for (int i = 0; i < text.length(); i++) {
            out.writeUInt32NoTag(text.charAt(i));
        }
    }

    private static String readText(CodedInputStream in) throws IOException {
        char[] text = new char[in.readUInt32()];
        for (int i = 0; i < text.length; i++) {
            text[i] = (char) in.readUInt32();
        }
        return new String(text);
    }

    private byte[] read(long start, long end) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(end - start));
        while (bytes.hasRemaining()) {
            if (channel.read(bytes, start + bytes.position()) < 0) {
                throw new EOFException("a temporary file was cut short");
            }
        }
        return bytes.array();
    }
}
