import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import org.marc4j.converter.impl.UnicodeToAnsel;

/** Lines of UTF-8 in, lines of MARC-8 out. */
public class Marc4j {
    public static void main(String[] arguments) throws Exception {
        for (String line : new String(System.in.readAllBytes(), UTF_8).split("\n")) {
            System.out.write((new UnicodeToAnsel().convert(line) + "\n").getBytes(ISO_8859_1));
        }
        System.out.flush();
    }
}
