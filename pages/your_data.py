from pages.ui import shell
from pages.ui.views import upload

with shell.page("your_data"):
    upload.show()
