package dev.venire.llm.dialect;

import dev.venire.llm.http.HttpEndpoint;

/** The route of a model at Vertex, which has the same form for every publisher. */
final class VertexPath {
    private VertexPath() {}

    /** The base path may end at the location, at the publisher, or at the publisher's models. */
    static String of(String basePath, String publisher, String model, String method) {
        String root = basePath.isEmpty() ? "/v1" : basePath.replaceFirst("/models$", "");
        String name = HttpEndpoint.urlEncode(model.replaceFirst("^(publishers/[^/]+/)?models/", ""));
        // An @ comes before a model's version, and Google's own clients leave it as it is.
        return root + (root.contains("/publishers/") ? "" : "/publishers/" + publisher) + "/models/"
                + name.replace("%40", "@") + ":" + method;
    }
}
