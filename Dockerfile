FROM maven:3.9-eclipse-temurin-21 AS build
WORKDIR /src
COPY pom.xml .
COPY src/main src/main
RUN --mount=type=cache,target=/root/.m2 mvn --batch-mode --quiet -Dmaven.test.skip package

FROM eclipse-temurin:21-jre
COPY --from=build /src/target/quarkus-app /opt/venire/lib
COPY --chmod=0755 src/main/sh/venire /opt/venire/bin/venire
# The first run archives the classes that start-up loads.
RUN /opt/venire/bin/venire --version
# JAVA_OPTS is left to the user, who can set it without losing this default.
ENV VENIRE_HEAP_PERCENT=65
USER 10001:10001
EXPOSE 8080
ENTRYPOINT ["/opt/venire/bin/venire"]
CMD ["serve", "--host", "0.0.0.0"]
