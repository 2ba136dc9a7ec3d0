// Compiles and runs batches of programs in one JVM, which is slow to start and to warm up.
// Each line of input is a request, and is answered by one line of JSON.

import dotty.tools.dotc.core.Contexts.Context
import dotty.tools.dotc.reporting.{Diagnostic, Reporter}
import java.io.File
import java.net.URLClassLoader
import scala.collection.mutable

object Driver:
  def main(arguments: Array[String]): Unit =
    for line <- scala.io.Source.stdin.getLines() do
      line.split('\t').toList match
        case "compile" :: path :: out :: files => println(compile(path, out, files))
        case "run" :: path :: owner :: methods =>
          println(array(methods.map(run(path, owner, _))))
        case "members" :: path :: element :: owners =>
          println(Signatures.of(path, element, owners))
        case _ => sys.error(line)
    sys.exit(0)

  def array(items: Iterable[String]) = items.mkString("[", ",", "]")
  def quote(text: String) = "\"" + text.replaceAll("[\\p{Cntrl}\"\\\\]", " ") + "\""

  /** The errors, as [file, kind, message]. An error stops all files, so the rest are tried again. */
  def compile(path: String, out: String, files: List[String]): String =
    val errors = mutable.Buffer[List[String]]()
    class Collector extends Reporter:
      def doReport(found: Diagnostic)(using Context) =
        if found.isInstanceOf[Diagnostic.Error] then
          val file = if found.pos.exists then found.pos.source.path else ""
          errors += List(file, found.msg.errorId.toString, found.message)
    var left = files
    while left.nonEmpty do
      val before = errors.size
      val options = List("-usejavacp", "-nowarn", "-color:never", "-classpath", path, "-d", out)
      dotty.tools.dotc.Main.process((options ++ left).toArray, Collector())
      val sound = left.filterNot(file => errors.exists(_.head == file))
      left = if errors.size == before || sound == left then Nil else sound
    array(errors.map(error => array(error.map(quote))))

  def loader(path: String) = URLClassLoader(path.split(':').map(File(_).toURI.toURL))

  /** Each run has classes of its own, so that it initializes every object afresh. */
  def run(path: String, owner: String, method: String): String =
    @volatile var result = """{"throws": "Timeout"}"""
    val thread = Thread: () =>
      result =
        try s"""{"value": ${show(loader(path).loadClass(owner).getMethod(method).invoke(null))}}"""
        catch
          case thrown: Throwable =>
            val cause = Iterator.iterate(thrown)(_.getCause).takeWhile(_ != null).toList.last
            s"""{"throws": ${quote(cause.getClass.getSimpleName)}}"""
    thread.setDaemon(true)
    thread.start()
    // Programs have one thread, so one that waits is in a lazy val that has forced itself.
    def waits = thread.getState == Thread.State.WAITING
    val stuck = (1 to 200).exists(_ => { thread.join(50); waits })
    if stuck then """{"throws": "Deadlock"}""" else result

  def show(value: Any): String = value match
    case null | ()      => """["Unit"]"""
    case head :: tail   => array(List(quote("Cons"), show(head), show(tail)))
    case Nil            => """["Nil"]"""
    case data: Product  => array(quote(data.productPrefix) :: data.productIterator.map(show).toList)
    case _: (Number | Boolean) => value.toString
    case other          => quote(other.toString)
