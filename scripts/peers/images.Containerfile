# Stand-ins for the base images, with the users, variables and folders of the real ones. See images.py.
ARG JAVA

FROM scratch AS debian
COPY debian /
ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
RUN localedef -i en_US -f UTF-8 en_US.UTF-8

FROM debian AS temurin
ENV JAVA_HOME=/opt/java/openjdk LANG=en_US.UTF-8 LANGUAGE=en_US:en LC_ALL=en_US.UTF-8
ENV PATH=$JAVA_HOME/bin:$PATH

FROM temurin AS jdk
ARG JAVA
COPY openjdk-$JAVA/lib/jvm $JAVA_HOME

# The peer mounts this machine's Maven repository at /repository.
FROM jdk AS maven
COPY maven-3.9/opt/maven /usr/share/maven
RUN ln -s /usr/share/maven/bin/mvn /usr/bin/mvn
ENV MAVEN_HOME=/usr/share/maven MAVEN_CONFIG=/root/.m2 MAVEN_ARGS="--offline -Dmaven.repo.local=/repository"
CMD ["mvn"]

# A JRE is the JDK without the modules of its tools.
FROM jdk AS link
RUN tools='attach|compiler|editpad|hotspot|internal\.(ed|jvmstat|le|opt)|jartool|javadoc|jcmd|jconsole|jdeps|jdi' && \
    modules=$(java --list-modules | cut -d @ -f 1 | grep -vE "^jdk\.($tools|jlink|jpackage|jshell|jstatd)") && \
    jlink --add-modules "$(echo $modules | tr ' ' ,)" --generate-cds-archive --output /jre

FROM temurin AS eclipse-temurin
COPY --from=link /jre $JAVA_HOME

# Its native-image hands the working folder and the arguments to the peer, which runs the one on its own path.
FROM debian AS ubi9-quarkus-mandrel-builder-image
RUN groupadd -g 1001 quarkus && useradd -m -u 1001 -g 1001 quarkus && install -d -o 1001 -g 1001 /project && \
    printf '%s\n' '#!/bin/sh -e' \
        'cp -R . /builder/project' \
        'printf "%s\0" "$LC_ALL" "$@" >/builder/request' \
        'read -r status </builder/status' \
        'cp -Rn /builder/project/. .' \
        'exit "$status"' >/usr/local/bin/native-image && \
    chmod 755 /usr/local/bin/native-image
ENV LANG=en_US.UTF-8 LANGUAGE=en_US:en LC_ALL=en_US.UTF-8
USER 1001
WORKDIR /project
ENTRYPOINT ["native-image"]

# The micro image is glibc, Bash and coreutils, with libgcc, libstdc++ and zlib. It has no certificate authorities, no
# locale but C.UTF-8, and no grep, sed or find.
FROM debian AS pick
RUN files=$(dpkg -L libc6 libgcc-s1 libstdc++6 zlib1g bash coreutils tzdata | grep -E '^(/usr)?/(bin|lib)|/zoneinfo/') && \
    files="$files $(ldd /bin/bash /bin/cp /bin/ls | grep -oE '/lib\S+') /usr/lib/locale/C.utf8/*" && \
    mkdir -p /micro/usr/bin /micro/usr/lib /micro/usr/lib64 /micro/etc && mkdir -m 1777 /micro/tmp && \
    ln -s usr/bin usr/lib usr/lib64 /micro && ln -s bash /micro/usr/bin/sh && \
    for file in $files /usr/lib/locale/C.utf8/LC_MESSAGES/* /etc/passwd /etc/group /etc/nsswitch.conf; do \
        if [ -f "$file" ]; then install -D "$file" "/micro$file"; fi; \
    done

FROM scratch AS ubi9-quarkus-micro-image
COPY --from=pick /micro /
ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
