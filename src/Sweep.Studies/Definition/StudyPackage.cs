using System.Text;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Studies.Definition;

/// <summary>
/// A study's files and overriding values as one run of bytes. Files are found by their role; their names only label
/// messages.
/// </summary>
internal sealed class StudyPackage(
    IReadOnlyList<StudyFile> files, IReadOnlyDictionary<string, double> overrides) : IStudyFiles
{
    private const int Format = 1;
    private const int MaxNameBytes = 4096;

    public StudyFile Study => Open(StudyFile.StudyRole, "study", default);

    public Func<string, Place, TableFile> ModelTables => (path, place) =>
    {
        var file = Open(StudyFile.RoleOfTable(path), path, place);
        return new TableFile(path, file.Name, file.Content);
    };

    public IReadOnlyDictionary<string, double> Overrides => overrides;

    private static ReadOnlySpan<byte> Signature => "SWEEPSTUDY"u8;

    public static StudyPackage Read(byte[] bytes)
    {
        if (bytes.Length > StudyLimits.PackedBytes || !bytes.AsSpan().StartsWith(Signature))
        {
            throw Damaged();
        }

        try
        {
            using var reader = new BinaryReader(
                new MemoryStream(bytes, Signature.Length, bytes.Length - Signature.Length));
            return reader.ReadInt32() == Format
                ? Read(reader)
                : throw new InputException("the study was packed by another version of Sweep");
        }
        catch (EndOfStreamException)
        {
            throw Damaged();
        }
    }

    public StudyFile Open(string role, string name, Place place) =>
        files.FirstOrDefault(file => file.Role == role)
            ?? throw place.Error($"the packed study does not hold {Spelling.Quote(name)}");

    public byte[] ToBytes()
    {
        // Tables may take many megabytes, so the bytes are counted first and then written once.
        static int SizeOf(string text) => sizeof(int) + Encoding.UTF8.GetByteCount(text);
        var ofFiles = files.Sum(file =>
            SizeOf(file.Role) + SizeOf(Path.GetFileName(file.Name)) + sizeof(int) + file.Content.Length);
        var ofOverrides = overrides.Keys.Sum(name => SizeOf(name) + sizeof(double));
        var bytes = new byte[Signature.Length + (3 * sizeof(int)) + ofFiles + ofOverrides];
        using var writer = new BinaryWriter(new MemoryStream(bytes));
        writer.Write(Signature);
        writer.Write(Format);
        writer.Write(files.Count);
        foreach (var file in files)
        {
            Write(writer, file.Role);
            Write(writer, Path.GetFileName(file.Name));
            Write(writer, file.Content);
        }

        writer.Write(overrides.Count);
        foreach (var (name, value) in overrides)
        {
            Write(writer, name);
            writer.Write(value);
        }

        return bytes;
    }

    private static StudyPackage Read(BinaryReader reader)
    {
        var files = new StudyFile[ReadCount(reader, StudyLimits.Files)];
        for (var i = 0; i < files.Length; i++)
        {
            files[i] = new StudyFile(ReadText(reader), ReadText(reader), ReadBytes(reader, StudyLimits.TableBytes));
        }

        var overrides = new Dictionary<string, double>();
        for (var left = ReadCount(reader, reader.BaseStream.Length); left > 0; left--)
        {
            overrides[ReadText(reader)] = reader.ReadDouble();
        }

        return reader.BaseStream.Position == reader.BaseStream.Length
            ? new StudyPackage(files, overrides)
            : throw Damaged();
    }

    private static int ReadCount(BinaryReader reader, long max) =>
        reader.ReadInt32() is >= 0 and var count && count <= max ? count : throw Damaged();

    private static byte[] ReadBytes(BinaryReader reader, int max) =>
        reader.ReadBytes(
            ReadCount(reader, Math.Min(max, reader.BaseStream.Length - reader.BaseStream.Position - sizeof(int))));

    private static string ReadText(BinaryReader reader) =>
        Encoding.UTF8.GetString(ReadBytes(reader, MaxNameBytes));

    private static void Write(BinaryWriter writer, string text) =>
        Write(writer, Encoding.UTF8.GetBytes(text));

    private static void Write(BinaryWriter writer, byte[] content)
    {
        writer.Write(content.Length);
        writer.Write(content);
    }

    private static InputException Damaged() => new("the packed study is damaged");
}
