import type { ContentType } from "../articles/schemas";

type SampleAuthorType = { username: string; bio: string; articles: (ContentType & { hoursAgo: number })[] };

const paragraphs = (...texts: string[]): string => texts.join("\n\n");

/** The authors are fictional, and their articles model-written. */
export const sampleAuthors: SampleAuthorType[] = [
  {
    username: "sample-heron",
    bio: "A fictional sample account. Stands still for hours, then writes it all down.",
    articles: [
      {
        hoursAgo: 2,
        title: "Open this page in two windows",
        description: "Comments arrive as they are written, and you can see who is reading along with you.",
        tagList: ["tour", "live"],
        body: paragraphs(
          "Reading is usually a private matter. Here it need not be: sign in, open this article in a second browser under another name, and each of you will see the other arrive above the comments.",
          "Now write something below. It appears in the other window at once, and if you think better of it and delete it, it leaves just as quickly.",
          "Should the connection drop, carry on reading. The page reconnects by itself and catches up on what it missed.",
        ),
      },
      {
        hoursAgo: 51,
        title: "Water finds the patient route",
        description:
          "An aqueduct falls by about a hand's width in each field it crosses. That is all the engine it has.",
        tagList: ["design", "essays"],
        body: paragraphs(
          "We remember aqueducts for their arches, but most of their length is a covered ditch that follows the side of a hill. The arches are where the hill ran out.",
          "The real work was the slope. Too steep, and the water scours the channel away; too shallow, and it drops its silt and stops. The surveyor's job was to find one gentle gradient and then refuse, for miles, to be talked out of it.",
          "Most things that last are made this way. One decision is taken carefully and early, and everything after it runs downhill.",
        ),
      },
    ],
  },
  {
    username: "sample-otter",
    bio: "A fictional sample account. Keeps a favorite stone and too many drafts.",
    articles: [
      {
        hoursAgo: 7,
        title: "In praise of the unfinished draft",
        description: "Some ideas need a week in a drawer. Yours has a lock on it.",
        tagList: ["tour", "writing"],
        body: paragraphs(
          "A first draft is a conversation with yourself, and it goes better when nobody is listening at the door.",
          "Choose Write, put down what you have, and save it as a draft. It stays out of every list, its tags stay out of the sidebar, and its address leads nowhere for anyone but you and the moderators.",
          "Come back in a week. Cut the first paragraph, which was only you clearing your throat. Then publish.",
        ),
      },
      {
        hoursAgo: 98,
        title: "Four ingredients and a hot pan",
        description: "Flour, baking powder, salt and water: bannock is the bread you can make anywhere.",
        tagList: ["cooking", "essays"],
        body: paragraphs(
          "Stir two cups of flour with two teaspoons of baking powder and half a teaspoon of salt. Add water until it holds together, and stop there: kneading only makes it tough.",
          "Pat it into a round as thick as your thumb and lay it in a greased pan over a middling heat. Give it about eight minutes a side. It is done when it sounds hollow.",
          "There is no rising, no oven and nothing to wait for, which is why it has travelled so far.",
        ),
      },
    ],
  },
  {
    username: "sample-tern",
    bio: "A fictional sample account. Migrates twice a year and picks up languages on the way.",
    articles: [
      {
        hoursAgo: 26,
        title: "Один читатель, два читателя, пять читателей",
        description: "Почему русскому интерфейсу мало двух форм множественного числа.",
        tagList: ["languages"],
        body: paragraphs(
          "В английском всё просто: один предмет или несколько. В русском форма зависит от последних цифр числа: двадцать один читатель, двадцать два читателя, но двадцать пять читателей.",
          "Выберите русский язык вверху страницы и посмотрите, как меняются счётчики статей и комментариев.",
        ),
      },
      {
        hoursAgo: 75,
        title: "صفحة تبدأ من اليمين",
        description: "حين يتغيّر اتجاه الكتابة، ينبغي أن تتبعه الصفحة كلها.",
        tagList: ["languages", "design"],
        body: paragraphs(
          "لا تكفي ترجمة الكلمات وحدها. فالقارئ العربي يبدأ من اليمين، ويتوقّع أن يجد هناك الشعار والعنوان وأول زر.",
          "اختر العربية من أعلى الصفحة لترى التخطيط ينعكس، بينما يحتفظ كل مقال باتجاه اللغة التي كُتب بها.",
        ),
      },
    ],
  },
];
