// Prints as MARCXML what marc4j reads. The test puts each way to make a reader in place of the comment.
import java.io.*;
import org.marc4j.*;

class Marc4j {
    public static void main(String[] arguments) throws IOException {
        // READER
        MarcWriter writer = new MarcXmlWriter(System.out, "UTF-8");
        while (reader.hasNext()) {
            writer.write(reader.next());
        }
        writer.close();
    }
}
