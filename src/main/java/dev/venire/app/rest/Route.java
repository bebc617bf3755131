package dev.venire.app.rest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.GradeEvent;
import io.grpc.MethodDescriptor;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A REST route, in enough detail both to serve it and to describe it.
 *
 * @param path with parameters in braces
 * @param fields what is read from the path and the query
 */
public record Route(
        String method,
        String path,
        String operation,
        @Nullable Body request,
        List<FieldDescriptor> fields,
        Body response) {
    private static final Pattern PARAMETER = Pattern.compile("\\{(\\w+)}");

    /** Ids and the names of contracts may hold slashes. */
    private static final Set<String> SPANNING = Set.of("request_id", "name", "contract");

    /** The messages of a request or a response. */
    public record Body(BodyFormat framing, Descriptor type) {}

    /** The twin of an RPC. Its request is the body of a POST, unless the path holds a part of it. */
    static Route of(String line, MethodDescriptor<? extends Message, ? extends Message> rpc) {
        String method = line.substring(0, line.indexOf(' '));
        Descriptor request = prototype(rpc.getRequestMarshaller()).getDescriptorForType();
        Descriptor response = prototype(rpc.getResponseMarshaller()).getDescriptorForType();
        boolean hasBody = method.equals("POST") && !line.contains("{");
        BodyFormat streamed =
                response.equals(GradeEvent.getDescriptor()) ? BodyFormat.SERVER_SENT_EVENTS : BodyFormat.LINES;
        return new Route(
                method,
                line.substring(method.length() + 1),
                requireNonNull(rpc.getBareMethodName()),
                hasBody
                        ? new Body(rpc.getType().clientSendsOneMessage() ? BodyFormat.JSON : BodyFormat.LINES, request)
                        : null,
                hasBody ? List.of() : request.getFields(),
                new Body(rpc.getType().serverSendsOneMessage() ? BodyFormat.JSON : streamed, response));
    }

    public static <M> M prototype(MethodDescriptor.Marshaller<M> marshaller) {
        return requireNonNull(((MethodDescriptor.PrototypeMarshaller<M>) marshaller).getMessagePrototype());
    }

    static List<FieldDescriptor> fields(Descriptor type, String... names) {
        return Stream.of(names).map(type::findFieldByName).toList();
    }

    List<String> pathParameters() {
        return PARAMETER.matcher(path).results().map(found -> found.group(1)).toList();
    }

    String regex() {
        return PARAMETER.matcher(path).replaceAll(found -> SPANNING.contains(found.group(1)) ? "(.+?)" : "([^/]+)")
                + "/?";
    }

    /** The path's and the query's parameters as a message, so that they are checked as a body would be. */
    public <M extends Message> Uni<M> parameters(RoutingContext call, M prototype) {
        return Uni.createFrom().item(() -> {
            ObjectNode given = JsonNodeFactory.instance.objectNode();
            call.queryParams().forEach(parameter -> put(given, parameter.getKey(), parameter.getValue()));
            List<String> names = pathParameters();
            IntStream.range(0, names.size()).forEach(i -> put(given, names.get(i), call.pathParam("param" + i)));
            return ProtoJson.read(given, prototype).orThrow();
        });
    }

    private static void put(ObjectNode given, String name, String value) {
        if (given.replace(name, TextNode.valueOf(value)) != null) {
            throw new InvalidInputException(Excerpt.line(name, 80), "is given twice");
        }
    }
}
